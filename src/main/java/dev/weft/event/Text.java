package dev.weft.event;

/** Makes users' text safe to show in a message or on a terminal. */
public final class Text {
    private static final int QUOTED_LENGTH = 60;

    private Text() {}

    /** The text in quotes, printable and cut short, for use inside a message. */
    public static String quote(String text) {
        if (text.codePointCount(0, text.length()) <= QUOTED_LENGTH) {
            return '"' + printable(text) + '"';
        }
        return '"' + printable(text.substring(0, text.offsetByCodePoints(0, QUOTED_LENGTH))) + "...\"";
    }

    /** The text with an escape for each character that could break a line, reorder it or command a terminal. */
    public static String printable(String text) {
        if (text.codePoints().noneMatch(Text::isUnsafe)) {
            return text;
        }
        StringBuilder safe = new StringBuilder();
        text.codePoints().forEach(c -> safe.append(isUnsafe(c) ? escape(c) : Character.toString(c)));
        return safe.toString();
    }

    private static boolean isUnsafe(int c) {
        return switch (Character.getType(c)) {
            case Character.CONTROL, Character.LINE_SEPARATOR, Character.PARAGRAPH_SEPARATOR, Character.SURROGATE ->
                true;
            default -> isDirectionOverride(c);
        };
    }

    private static boolean isDirectionOverride(int c) {
        return (c >= 0x202A && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
    }

    private static String escape(int c) {
        return switch (c) {
            case '\n' -> "\\n";
            case '\r' -> "\\r";
            case '\t' -> "\\t";
            default -> "\\u%04x".formatted(c);
        };
    }
}
