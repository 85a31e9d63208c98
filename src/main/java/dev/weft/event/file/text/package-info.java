/** From bytes to text: {@link dev.weft.event.file.text.Decompressor} unpacks a file, and {@link dev.weft.event.file.text.TextDecoder} decodes it. */
@NullMarked
package dev.weft.event.file.text;

import org.jspecify.annotations.NullMarked;
