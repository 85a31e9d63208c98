/** From a model and live state to one user's list: fold-in, candidates, features, the blend and the filter. */
@NullMarked
package dev.weft.rank;

import org.jspecify.annotations.NullMarked;
