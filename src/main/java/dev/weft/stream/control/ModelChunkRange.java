package dev.weft.stream.control;

/**
 * Where a whole model file lies in the models topic. Other files' chunks may lie between its own.
 *
 * @param key that of each of its chunks, and of no other attempt's
 * @param first the offset of its first chunk
 * @param last that of its last
 */
record ModelChunkRange(String key, long first, long last, long bytes) {}
