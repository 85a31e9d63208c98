package dev.weft.nort;

/** A fit would not fit in this JVM. It is thrown before the memory is asked for. */
public final class TooLargeException extends RuntimeException {
    private static final long serialVersionUID = 1;

    TooLargeException(String message) {
        super(message);
    }
}
