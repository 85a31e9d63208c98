package dev.weft.train;

import dev.weft.event.Cell;
import dev.weft.event.Event;

/** The cells to train on. */
public final class CellTable {
    public synchronized void apply(Event event) {}

    public synchronized void put(String source, String target, String relation, Cell cell) {}

    public synchronized void erase(String user, long time) {}

    public synchronized long cells() {
        return 0;
    }
}
