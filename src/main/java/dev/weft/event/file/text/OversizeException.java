package dev.weft.event.file.text;

/** A file that holds more than its reader was allowed to unpack. */
public final class OversizeException extends InputException {
    private static final long serialVersionUID = 1;

    OversizeException(String message) {
        super(message);
    }
}
