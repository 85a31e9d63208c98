package dev.weft.http.api;

import java.util.List;

/**
 * How a node is doing.
 *
 * @param live false if only a restart will help, as when a stream thread has died
 * @param ready whether queries can be answered
 * @param problems a sentence for each thing that is wrong, such as a lost broker; empty when all is well
 */
public record NodeHealth(boolean live, boolean ready, List<String> problems) {}
