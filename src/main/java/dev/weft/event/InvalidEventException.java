package dev.weft.event;

/** An event that breaks a rule. The message is one line that names the field and can be shown to the sender. */
public final class InvalidEventException extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    private final String field;

    public InvalidEventException(String field, String message) {
        super(message);
        this.field = field;
    }

    /** The field at fault, or {@code event} when it is the record as a whole. */
    public String field() {
        return field;
    }
}
