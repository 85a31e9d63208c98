package dev.weft.event.file.table;

import com.fasterxml.jackson.core.io.NumberInput;
import dev.weft.event.InvalidEventException;
import dev.weft.event.Text;
import dev.weft.event.Timestamps;
import dev.weft.event.file.table.ReadOptions.Dates;
import dev.weft.event.file.text.InferenceNotes;
import dev.weft.event.file.text.InputException;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads one file's times. The first date that shows whether day or month comes first settles it for all. */
public final class TimeParser {
    private static final Pattern COMPACT = Pattern.compile("(19|20)\\d\\d(0[1-9]|1[012])[0-3]\\d(\\d{6})?(\\.0)?");

    /** A year from 1600 to 2099, or a month of the last two centuries. As epoch seconds, they are early January 1970. */
    private static final Pattern PERIOD =
            Pattern.compile("(?<year>(?:1[6-9]|20)\\d\\d)(?:(?<=(?:19|20)\\d\\d)(?<month>0[1-9]|1[012]))?(?:\\.0)?");

    private static final int LONGEST_PERIOD = "202603.0".length();
    private static final Pattern ISO_MONTH = Pattern.compile("\\d{4}-\\d\\d");
    private static final Pattern EPOCH = Pattern.compile("([3-9]\\d{8}|1\\d{9})(\\d{3}){0,3}([.,]\\d+)?");

    /** A spreadsheet's day 0, once its belief in 29 February 1900 is allowed for. */
    private static final LocalDateTime SERIAL_START = LocalDate.of(1899, 12, 30).atStartOfDay();

    /** The serial numbers of the years 1990 to 2049, which as epoch seconds are a few hours of 1 January 1970. */
    private static final double SERIAL_MIN = 32_874;

    private static final double SERIAL_MAX = 54_789;

    /** Epoch milliseconds reach this in the year 5138; a larger number counts something finer. */
    private static final double FINER_THAN_MILLIS = 1e14;

    private final ZoneId zone;
    private final InferenceNotes notes;
    private final boolean orderGiven;
    private final boolean epochOnly;
    private final boolean compact;
    private final boolean periods;
    private final boolean amongDates;
    private @Nullable Dates dates;

    public TimeParser(ReadOptions options, TableFormat format, List<String> sample, InferenceNotes notes) {
        this.zone = options.zone();
        this.notes = notes;
        this.dates = options.dates();
        this.orderGiven = hasOrder();
        this.epochOnly = format.hasFixedColumns() || dates == Dates.EPOCH;
        boolean open =
                format != TableFormat.EVENTS && dates != Dates.EPOCH && dates != Dates.SERIAL && !sample.isEmpty();
        this.compact = open && sample.stream().allMatch(COMPACT.asMatchPredicate());
        this.periods = open && sample.stream().allMatch(PERIOD.asMatchPredicate());
        this.amongDates = open && sample.stream().anyMatch(time -> !isNumber(time) && looksLikeDate(time));
        if (open && !epochOnly && sample.stream().allMatch(TimeParser::looksLikeSerial)) {
            throw new InputException("times such as " + Text.quote(sample.get(0)) + " could be a spreadsheet's day"
                    + " numbers or seconds since 1970. Say which with --dates serial or --dates epoch.");
        }
        for (int at = 0; at < sample.size() && !hasOrder(); at++) {
            if (!isNumber(sample.get(at))
                    && Timestamps.parseIso(sample.get(at), zone).isEmpty()) {
                TimeFields.parse(sample.get(at)).ifPresent(this::learn);
            }
        }
        if (!sample.isEmpty()) {
            describe(sample.get(0));
        }
    }

    static boolean looksLikeDate(String text) {
        return TimeFields.parse(text)
                .filter(time -> time.date(true).isPresent() || time.date(false).isPresent())
                .isPresent();
    }

    /** Whether it is a date, with or without marks between its parts. */
    public static boolean looksLikeDay(String text) {
        return looksLikeDate(text) || COMPACT.matcher(text).matches();
    }

    /** Whether it is a time from 1979 to 2033 in seconds or a thousandth, millionth or billionth of them. */
    static boolean looksLikeEpoch(String text) {
        return EPOCH.matcher(text).matches();
    }

    /** Epoch milliseconds. */
    public long parse(String text, long line) {
        if (periods || amongDates) {
            Matcher period = text.length() <= LONGEST_PERIOD ? PERIOD.matcher(text) : null;
            if (period != null && period.matches()) {
                int month = Integer.parseInt(Objects.requireNonNullElse(period.group("month"), "1"));
                return millis(
                        LocalDate.of(Integer.parseInt(period.group("year")), month, 1)
                                .atStartOfDay(),
                        zone);
            }
            if (periods && isNumber(text)) {
                throw bad(text, "is not a year or a month like the other rows (see --dates)");
            }
        }
        long whole = compact ? -1 : WeightParser.shortWhole(text);
        if (whole >= 0) {
            return fromNumber((double) whole);
        }
        OptionalLong iso = compact || !isNumber(text) ? Timestamps.parseIso(expand(text), zone) : OptionalLong.empty();
        if (iso.isPresent()) {
            return iso.getAsLong();
        }
        if (!compact && isNumber(text)) {
            return fromNumber(number(text));
        }
        return fromSpelling(TimeFields.parse(text).orElseThrow(() -> bad(text, "is not a date or a time")), text, line);
    }

    private long fromNumber(double number) {
        // A date cell that has lost its format shows as its day number.
        if (dates == Dates.SERIAL || (amongDates && !epochOnly && number >= SERIAL_MIN && number <= SERIAL_MAX)) {
            long millis = Math.round(
                    Math.max(-1e7, Math.min(1e7, number)) * Duration.ofDays(1).toMillis());
            return millis(SERIAL_START.plus(Duration.ofMillis(millis)), zone);
        }
        double coarse = number;
        for (int step = 0; step < 2 && !epochOnly && coarse >= FINER_THAN_MILLIS; step++) {
            coarse /= 1000;
        }
        return Timestamps.fromEpoch(coarse);
    }

    private long fromSpelling(TimeFields time, String text, long line) {
        learn(time);
        Optional<LocalDate> dayFirst = time.date(true);
        Optional<LocalDate> monthFirst = time.date(false);
        if (dayFirst.isEmpty() && monthFirst.isEmpty()) {
            throw bad(text, "is not a day of the calendar");
        }
        boolean shortYear = !time.ordered() && time.hasShortYear();
        if (shortYear ? !orderGiven : !hasOrder() && !dayFirst.equals(monthFirst)) {
            throw new InputException("line " + line + ": the date " + Text.quote(text)
                    + (shortYear
                            ? " has a two-digit year, so its order is in doubt"
                            : " could be day-first or month-first")
                    + ". Say which with --dates day-first or --dates month-first.");
        }
        LocalDate date = (dates == Dates.DAY_FIRST ? dayFirst : monthFirst)
                .orElseThrow(() -> bad(text, "is not " + order() + " like the other rows (see --dates)"));
        return millis(date.atTime(time.clock()), Objects.requireNonNullElse(time.zone(), zone));
    }

    private void learn(TimeFields time) {
        boolean dayFirst = time.date(true).isPresent();
        if (dates == null
                && !time.hasShortYear()
                && dayFirst != time.date(false).isPresent()) {
            dates = dayFirst ? Dates.DAY_FIRST : Dates.MONTH_FIRST;
            notes.add(order() + " dates");
        }
    }

    /** One example shows the unit, the order and the zone at once. */
    private void describe(String first) {
        try {
            String read = Timestamps.format(parse(first, 0));
            if (!read.equals(first)) {
                notes.add("times like " + Text.quote(first) + " as " + read);
            }
        } catch (InvalidEventException | InputException reportedWithItsLine) {
            // The row itself comes next.
        }
    }

    private boolean hasOrder() {
        return dates == Dates.DAY_FIRST || dates == Dates.MONTH_FIRST;
    }

    private String order() {
        return dates == Dates.DAY_FIRST ? "day-first" : "month-first";
    }

    private String expand(String text) {
        if (!compact) {
            return text.length() == "2026-03".length()
                            && ISO_MONTH.matcher(text).matches()
                    ? text + "-01"
                    : text;
        }
        String digits = text.endsWith(".0") ? text.substring(0, text.length() - 2) : text;
        return digits.length() == 14 ? digits.substring(0, 8) + "T" + digits.substring(8) : digits;
    }

    private static boolean looksLikeSerial(String text) {
        return isNumber(text) && number(text) >= SERIAL_MIN && number(text) <= SERIAL_MAX;
    }

    private static boolean isNumber(String text) {
        return WeightParser.isShortWhole(text)
                || (text.indexOf(':') < 0 && NumberInput.looksLikeValidNumber(text.replace(',', '.')));
    }

    private static double number(String text) {
        return Double.parseDouble(text.replace(',', '.'));
    }

    private static long millis(LocalDateTime time, ZoneId zone) {
        return time.atZone(zone).toInstant().toEpochMilli();
    }

    private static InvalidEventException bad(String text, String why) {
        return new InvalidEventException("timestamp", "timestamp " + Text.quote(text) + " " + why);
    }
}
