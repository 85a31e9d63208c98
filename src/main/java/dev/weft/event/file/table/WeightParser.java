package dev.weft.event.file.table;

import com.fasterxml.jackson.core.io.NumberInput;
import dev.weft.event.InvalidEventException;
import dev.weft.event.Text;
import dev.weft.event.file.text.InferenceNotes;
import dev.weft.event.file.text.InputException;
import java.text.Normalizer;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads one file's weights. The first that shows whether decimals follow a point or a comma settles it for all. */
public final class WeightParser {
    private static final Pattern WITH_POINT = spelling('.', ',');
    private static final Pattern WITH_COMMA = spelling(',', '.');
    private static final int LONGEST = 400;

    private final boolean commaIsLikely;
    private final InferenceNotes notes;
    private @Nullable Character mark;

    /**
     * @param commaIsLikely whether the file shows signs of a locale where 1.234 is over a thousand
     */
    public WeightParser(@Nullable Character given, boolean commaIsLikely, List<String> sample, InferenceNotes notes) {
        this.commaIsLikely = commaIsLikely;
        this.notes = notes;
        this.mark = given;
        for (int at = 0; at < sample.size() && mark == null; at++) {
            learn(fold(sample.get(at)));
        }
    }

    public static boolean looksLikeOne(String text) {
        String folded = fold(text);
        return WITH_POINT.matcher(folded).matches()
                || WITH_COMMA.matcher(folded).matches();
    }

    /** Whether the text is a few ASCII digits and nothing else, as most numbers in most files are. */
    public static boolean isShortWhole(String text) {
        return shortWhole(text) >= 0;
    }

    /** The value of such a text, or -1. */
    static long shortWhole(String text) {
        if (text.isEmpty() || text.length() > 18) {
            return -1;
        }
        long value = 0;
        for (int at = 0; at < text.length(); at++) {
            int digit = text.charAt(at) - '0';
            if (digit < 0 || digit > 9) {
                return -1;
            }
            value = 10 * value + digit;
        }
        return value;
    }

    public double parse(String text, long line) {
        long whole = shortWhole(text);
        if (whole >= 0) {
            return (double) whole;
        }
        if (mark != null && mark == '.' && NumberInput.looksLikeValidNumber(text)) {
            return NumberInput.parseDouble(text, true);
        }
        String folded = fold(text);
        learn(folded);
        if (mark == null && looksLikeOne(folded) && (folded.contains(",") || (commaIsLikely && folded.contains(".")))) {
            throw new InputException("line " + line + ": weight " + Text.quote(text) + " could have decimals or"
                    + " thousands. Say what marks the decimals with --decimal point or --decimal comma.");
        }
        boolean comma = mark != null && mark == ',';
        if (!(comma ? WITH_COMMA : WITH_POINT).matcher(folded).matches()) {
            String why = looksLikeOne(folded)
                    ? "does not have a decimal " + (comma ? "comma" : "point") + " like the other rows (see --decimal)"
                    : "is not a number";
            throw new InvalidEventException("weight", "weight " + Text.quote(text) + " " + why);
        }
        return Double.parseDouble(
                folded.replaceAll(comma ? "[. ']" : "[, ']", "").replace(',', '.'));
    }

    private void learn(String number) {
        if (mark != null) {
            return;
        }
        boolean point = WITH_POINT.matcher(number).matches();
        boolean comma = WITH_COMMA.matcher(number).matches();
        if (point != comma) {
            mark = point ? '.' : ',';
            if (comma) {
                notes.add("decimal commas");
            }
        }
    }

    /** Full-width digits, no-break spaces and the typographic minus become their plain forms. */
    private static String fold(String text) {
        if (text.length() > LONGEST) {
            return "";
        }
        return Normalizer.normalize(text, Normalizer.Form.NFKC)
                .replace('\u2212', '-')
                .replace('\u2019', '\'');
    }

    private static Pattern spelling(char decimal, char thousands) {
        String whole = "\\d+|[1-9]\\d{0,2}(?:[" + thousands + " ']\\d{3})+";
        return Pattern.compile(
                "[+-]?(?:(?:%s)(?:[%c]\\d*)?|[%c]\\d+)(?:[eE][+-]?\\d+)?".formatted(whole, decimal, decimal));
    }
}
