/**
 * The service's settings. The commented file {@code weft.toml} beside these classes is both the list of known keys and
 * their defaults; a user's file, the environment and flags are laid over it, in that order. Start at {@link
 * dev.weft.app.config.Settings#load}.
 */
@NullMarked
package dev.weft.app.config;

import org.jspecify.annotations.NullMarked;
