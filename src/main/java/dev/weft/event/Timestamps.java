package dev.weft.event;

import com.fasterxml.jackson.core.io.NumberInput;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.Locale;
import java.util.OptionalLong;

/** An event's time as text: ISO 8601, or seconds or milliseconds since 1970. */
public final class Timestamps {
    /** Smaller epoch numbers are seconds (up to the year 5138), larger ones milliseconds (from 1973). */
    private static final double SECONDS_BELOW = 1e11;

    private static final long EARLIEST = Instant.parse("0001-01-01T00:00:00Z").toEpochMilli();
    private static final long LATEST = Instant.parse("9999-12-31T23:59:59.999Z").toEpochMilli();

    /** The shape that nearly every producer writes, where 0 stands for a digit. */
    private static final String COMMON_SHAPE = "0000-00-00T00:00:00.000";

    private static final int WHOLE_SECONDS_LENGTH = COMMON_SHAPE.indexOf('.');

    private static final DateTimeFormatter ISO = new DateTimeFormatterBuilder()
            .parseCaseInsensitive()
            .appendPattern("[uuuu-MM-dd][uuuuMMdd][['T'][ ]HH[:]mm[[:]ss[")
            .appendFraction(ChronoField.NANO_OF_SECOND, 1, 9, true)
            .appendPattern("]][ ][XXX][XX][X]['['VV']']]")
            .toFormatter(Locale.ROOT)
            .withResolverStyle(ResolverStyle.STRICT);

    private Timestamps() {}

    /** Epoch milliseconds for ISO 8601 or an epoch number. A time with no zone is UTC. */
    public static long parse(String text) {
        if (NumberInput.looksLikeValidNumber(text)) {
            return fromEpoch(Double.parseDouble(text));
        }
        return parseIso(text, ZoneOffset.UTC)
                .orElseThrow(() -> new InvalidEventException(
                        "timestamp",
                        "timestamp " + Text.quote(text)
                                + " is neither ISO 8601 (2026-03-01T12:00:00Z) nor epoch seconds or milliseconds"));
    }

    /** Epoch milliseconds if {@code text} is ISO 8601, taken to be in {@code zone} unless it names its own. */
    public static OptionalLong parseIso(String text, ZoneId zone) {
        try {
            boolean utc = text.endsWith("Z");
            int length = text.length() - (utc ? 1 : 0);
            if (hasCommonShape(text, length)) {
                return OptionalLong.of(millis(parseCommonShape(text, length), utc ? ZoneOffset.UTC : zone));
            }
            TemporalAccessor parsed = ISO.parse(text.replace(',', '.'));
            ZoneId named = parsed.isSupported(ChronoField.OFFSET_SECONDS) ? ZoneOffset.from(parsed) : null;
            LocalDateTime local = parsed.query(TemporalQueries.localTime()) == null
                    ? LocalDate.from(parsed).atStartOfDay()
                    : LocalDateTime.from(parsed);
            return OptionalLong.of(millis(local, named == null ? zone : named));
        } catch (DateTimeException | ArithmeticException notATime) {
            return OptionalLong.empty();
        }
    }

    /** Epoch milliseconds for a number of seconds or milliseconds, told apart by size. */
    public static long fromEpoch(double number) {
        return requireInRange(Math.round(Math.abs(number) < SECONDS_BELOW ? number * 1000 : number));
    }

    /** ISO 8601 in UTC, with milliseconds only where there are some. */
    public static String format(long millis) {
        LocalDateTime time = LocalDateTime.ofInstant(Instant.ofEpochMilli(millis), ZoneOffset.UTC);
        String text = time.toString();
        return time.getSecond() == 0 && time.getNano() == 0 ? text + ":00Z" : text + "Z";
    }

    static long requireInRange(long millis) {
        if (millis < EARLIEST || millis > LATEST) {
            throw new InvalidEventException(
                    "timestamp", "timestamp is outside the years 1 to 9999; a number must be seconds or milliseconds");
        }
        return millis;
    }

    private static long millis(LocalDateTime time, ZoneId zone) {
        return time.atZone(zone).toInstant().toEpochMilli();
    }

    private static boolean hasCommonShape(String text, int length) {
        if (length != WHOLE_SECONDS_LENGTH && length != COMMON_SHAPE.length()) {
            return false;
        }
        for (int at = 0; at < length; at++) {
            char wanted = COMMON_SHAPE.charAt(at);
            char c = text.charAt(at);
            if (wanted == '0' ? c < '0' || c > '9' : c != wanted && !(wanted == 'T' && c == ' ')) {
                return false;
            }
        }
        return true;
    }

    /** A formatter takes longer over a time than the JSON parser does over the rest of the event. */
    private static LocalDateTime parseCommonShape(String text, int length) {
        int nanos = length == WHOLE_SECONDS_LENGTH ? 0 : digits(text, 20, 23) * 1_000_000;
        return LocalDate.of(digits(text, 0, 4), digits(text, 5, 7), digits(text, 8, 10))
                .atTime(digits(text, 11, 13), digits(text, 14, 16), digits(text, 17, 19), nanos);
    }

    private static int digits(String text, int from, int to) {
        return Integer.parseInt(text, from, to, 10);
    }
}
