/** NORT for links in two modes, without a dense factor for each relation. Start at {@link dev.weft.train.solver.CompactSolver}. */
@NullMarked
package dev.weft.train.solver;

import org.jspecify.annotations.NullMarked;
