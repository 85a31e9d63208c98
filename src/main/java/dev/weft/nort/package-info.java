/**
 * Low-rank completion of sparse three-way tensors with NORT (Yao, Kwok and Han, "Efficient Nonconvex Regularized Tensor
 * Completion with Structure-aware Proximal Iterations", ICML 2019). This package is Weft's Java API. Start at
 * {@link dev.weft.nort.Nort}.
 *
 * <h2>Symbols</h2>
 *
 * <table>
 * <caption>The symbols used throughout this package</caption>
 * <tr><td>O, Ω</td><td>the observed values and their positions; P_Ω keeps those positions and zeroes the rest</td></tr>
 * <tr><td>X</td><td>the completed tensor; X⟨d⟩ is its unfolding, a matrix with one row for each index of axis d</td></tr>
 * <tr><td>D</td><td>how many axes, or modes, are held to low rank</td></tr>
 * <tr><td>κ, λ, θ</td><td>the penalty on one singular value, its strength and its shape</td></tr>
 * <tr><td>w₀</td><td>the weight with which unobserved cells count as zeros; 0 in the paper</td></tr>
 * <tr><td>τ, γ</td><td>the inverse of the step length, and the momentum</td></tr>
 * <tr><td>Z</td><td>the tensor after a gradient step: sparse plus low-rank</td></tr>
 * <tr><td>s, y</td><td>the singular values of Z⟨d⟩ before and after shrinking</td></tr>
 * </table>
 *
 * <h2>The problem</h2>
 *
 * <pre>
 * minimize  f(X) + (1/D) Σ_d Σ_i λ κ(σ_i(X⟨d⟩))
 * f(X)   =  ½ Σ_Ω (X − O)²  +  ½ w₀ Σ_{not Ω} X²
 * </pre>
 *
 * <h2>One iteration</h2>
 *
 * <pre>
 * V   = X + γ (X − X_previous)
 * Z   = (1 − w₀/τ) V + (1/τ) P_Ω(O − (1 − w₀) V)
 * Y_d = Z⟨d⟩ with each singular value s shrunk to y = argmin ½ (y − s)² + (λ/τ) κ(y)
 * X   = (1/D) Σ_d fold(Y_d)
 * </pre>
 */
@NullMarked
package dev.weft.nort;

import org.jspecify.annotations.NullMarked;
