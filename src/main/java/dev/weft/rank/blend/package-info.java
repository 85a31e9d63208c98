/** The default ranker: {@link dev.weft.rank.blend.CandidateGenerator} finds candidates, and {@link dev.weft.rank.blend.BlendScorer} orders them. */
@NullMarked
package dev.weft.rank.blend;

import org.jspecify.annotations.NullMarked;
