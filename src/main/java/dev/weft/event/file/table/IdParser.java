package dev.weft.event.file.table;

import dev.weft.event.InvalidEventException;
import dev.weft.event.Text;
import dev.weft.event.file.text.InferenceNotes;
import java.math.BigDecimal;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads one column of users' ids. An id is text, with one exception: pandas, R, NumPy and spreadsheets turn a column of
 * whole numbers into floating point, and {@code 2.0} or {@code 1e+05} is then the user 2 or 100000.
 */
public final class IdParser {
    private static final Pattern FLOAT = Pattern.compile("-?(?:0|[1-9]\\d{0,30})(?:\\.0{1,30}"
            + "|(?:[.,](?<fraction>\\d{1,30})|(?=[eE]\\+))(?<mark>[eE]\\+?)(?<exponent>\\d\\d?))");
    private static final Pattern WHOLE = Pattern.compile("-?(?:0|[1-9]\\d*)");
    private static final Pattern DECIMAL = Pattern.compile("-?\\d+\\.\\d*[1-9]0*");

    /** From here on, a double cannot tell one whole number from the next. */
    private static final BigDecimal EXACT_BELOW = BigDecimal.valueOf(1L << 53);

    /** C's {@code %g} rounds to this many decimals. R writes an exponent only where that is exact and shorter. */
    private static final int ROUNDED_DECIMALS = 5;

    private final String field;
    private final boolean wholeNumbers;
    private final InferenceNotes notes;

    /**
     * @param sample the column's first values
     * @param otherEnd those of the link's other end: beside 1.1, the id 1.0 is a version or a section, and stays
     */
    public IdParser(String field, List<String> sample, List<String> otherEnd, InferenceNotes notes) {
        this.field = field;
        this.notes = notes;
        this.wholeNumbers = !sample.isEmpty()
                && sample.stream().allMatch(IdParser::isNumber)
                && otherEnd.stream()
                        .noneMatch(
                                id -> id.indexOf('.') > 0 && DECIMAL.matcher(id).matches());
    }

    public String parse(String text, boolean quoted) {
        boolean exponentForm = !quoted && text.length() > 2 && (text.charAt(1) == '.' || text.charAt(1) == ',');
        if (wholeNumbers ? WeightParser.isShortWhole(text) : !exponentForm) {
            return text;
        }
        Matcher number = FLOAT.matcher(text);
        if (!number.matches()) {
            return text;
        }
        BigDecimal value = new BigDecimal(text.replace(',', '.')).stripTrailingZeros();
        if (isRounded(number) || (wholeNumbers && value.abs().compareTo(EXACT_BELOW) >= 0)) {
            throw new InvalidEventException(
                    field,
                    field + " " + Text.quote(text) + " is an id that was rounded as a number, and has lost digits."
                            + " Export the column as text");
        }
        if (!wholeNumbers || value.scale() > 0) {
            return text;
        }
        notes.count("ids written like 2.0 or 1e+05, read as whole numbers");
        return value.toPlainString();
    }

    private static boolean isNumber(String id) {
        return WeightParser.isShortWhole(id)
                ? id.charAt(0) != '0' || id.length() == 1
                : WHOLE.matcher(id).matches() || FLOAT.matcher(id).matches();
    }

    /** A spreadsheet's {@code 1.23457E+11} shows fewer digits than the number had. */
    private static boolean isRounded(Matcher number) {
        String mark = number.group("mark");
        int decimals =
                number.group("fraction") == null ? 0 : number.group("fraction").length();
        return mark != null
                && decimals < Integer.parseInt(number.group("exponent"))
                && (mark.equals("E+") || (mark.equals("e+") && decimals >= ROUNDED_DECIMALS));
    }
}
