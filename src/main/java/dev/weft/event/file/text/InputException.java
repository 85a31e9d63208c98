package dev.weft.event.file.text;

/** A file that cannot be read as it is. The message names the cause and the way out. */
public sealed class InputException extends IllegalArgumentException permits OversizeException {
    private static final long serialVersionUID = 1;

    public InputException(String message) {
        super(message);
    }

    public InputException(String message, Throwable cause) {
        super(message, cause);
    }
}
