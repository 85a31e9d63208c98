package dev.weft.stream.topology;

/** This node cannot give a right answer just now. The same request may succeed in a few seconds. */
public final class UnavailableException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public UnavailableException(String message) {
        // They come in floods during a failover, and nobody reads their stack.
        super(message, null, false, false);
    }

    public static UnavailableException moving() {
        return new UnavailableException("this user's partition is being restored, or is moving between nodes");
    }
}
