package dev.weft.event.file.text;

import dev.weft.event.EventJson;

/** Counts a text's lines as it passes, and stops one that has no end before it fills the heap. */
public final class LineCounter {
    public static final int MAX_LENGTH = EventJson.MAX_BYTES;

    private long feeds;
    private long returns;
    private long length;
    private boolean byRows;

    /** Says that a row ended. From the first call on the limit applies to rows, of which one line may hold many. */
    public void endRow() {
        byRows = true;
        length = 0;
    }

    /** The line that the next character is on, whichever line end the text uses. */
    long current() {
        return 1 + Math.max(feeds, returns);
    }

    /** Takes the next piece of text, which is far shorter than the longest line allowed. */
    void count(char[] text, int size) {
        if (length > MAX_LENGTH) {
            throw new InputException("line " + current() + ": a row goes on for over " + MAX_LENGTH
                    + " characters. Is this a file of events?");
        }
        int newFeeds = 0;
        int newReturns = 0;
        for (int at = 0; at < size; at++) {
            if (text[at] <= '\r') {
                newFeeds += text[at] == '\n' ? 1 : 0;
                newReturns += text[at] == '\r' ? 1 : 0;
            }
        }
        feeds += newFeeds;
        returns += newReturns;
        int start = size;
        while (start > 0 && text[start - 1] != '\n' && text[start - 1] != '\r') {
            start--;
        }
        length = byRows || start == 0 ? length + size : size - start;
    }
}
