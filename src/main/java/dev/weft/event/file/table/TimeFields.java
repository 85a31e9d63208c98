package dev.weft.event.file.table;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A time as people and programs write it outside ISO 8601, taken apart but not yet judged: {@code 3/4/2026 5:06 PM},
 * {@code 04.03.2026}, {@code Wed, 4 Mar 2026 17:06:00 +0100}, {@code March 4th, 2026}, {@code 2026/03/04}.
 *
 * @param first the month, unless {@code ordered} is false: then it is whichever of month and day was written first
 * @param year as written, which may be two digits
 */
record TimeFields(
        int year,
        int first,
        int second,
        boolean ordered,
        LocalTime clock,
        @Nullable ZoneId zone) {
    private static final int LONGEST = 80;
    private static final int CENTURY_PIVOT = 69;

    /** Only abbreviations with one meaning: CST and IST, say, have several. */
    private static final Map<String, Integer> ZONE_HOURS =
            Map.of("cet", 1, "cest", 2, "est", -5, "edt", -4, "mst", -7, "mdt", -6, "pst", -8, "pdt", -7, "jst", 9);

    private static final Pattern CLOCK = Pattern.compile(
            "(?:(?<=\\d)[t:](?=\\d\\d:\\d\\d)|\\b)"
                    + "(?<h>\\d\\d?):(?<m>\\d\\d)(?::(?<s>\\d\\d)(?<fraction>[.,]\\d{1,9})?)?(?![\\d:]) ?(?:(?<half>[ap])\\.?m\\.?)? ?"
                    + "(?<utc>z|utc|gmt)? ?(?<offset>[+-]\\d\\d?(?::?\\d\\d)?)?(?<named>[a-z]{1,2}[sde]t\\b)?(?: \\([^()]*\\))?");
    private static final Pattern FILLER =
            Pattern.compile("\\b(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|at|of)\\b|(?<=\\d)(?:st|nd|rd|th)\\b");
    private static final Pattern BETWEEN = Pattern.compile("[-/.,\\s年月日]+");

    static Optional<TimeFields> parse(String text) {
        if (text.length() > LONGEST) {
            return Optional.empty();
        }
        String lower = text.toLowerCase(Locale.ROOT).replaceAll("\\h+", " ");
        try {
            Matcher clock = CLOCK.matcher(lower);
            if (!clock.find()) {
                return date(lower, LocalTime.MIDNIGHT, null);
            }
            String rest = lower.substring(0, clock.start()) + " " + lower.substring(clock.end());
            return date(rest, clock(clock), zone(clock));
        } catch (DateTimeException notATime) {
            return Optional.empty();
        }
    }

    /** With two digits for the year, even that could stand first, so only the user can say. */
    boolean hasShortYear() {
        return year < 100;
    }

    /** The date in this order, if there is such a day. */
    Optional<LocalDate> date(boolean dayFirst) {
        int fullYear = hasShortYear() ? year + (year < CENTURY_PIVOT ? 2000 : 1900) : year;
        boolean swap = dayFirst && !ordered;
        try {
            return Optional.of(LocalDate.of(fullYear, swap ? second : first, swap ? first : second));
        } catch (DateTimeException noSuchDay) {
            return Optional.empty();
        }
    }

    private static Optional<TimeFields> date(String text, LocalTime clock, @Nullable ZoneId zone) {
        List<String> numbers = new ArrayList<>();
        int month = 0;
        for (String part : BETWEEN.split(FILLER.matcher(text).replaceAll(" "), -1)) {
            if (part.matches("\\d\\d?|\\d{4}")) {
                numbers.add(part);
            } else if (!part.isEmpty()) {
                if (month != 0) {
                    return Optional.empty();
                }
                month = month(part);
            }
        }
        if (numbers.size() != (month == 0 ? 3 : 2)) {
            return Optional.empty();
        }
        boolean yearFirst = numbers.get(0).length() == 4;
        String year = numbers.remove(yearFirst ? 0 : numbers.size() - 1);
        if (year.length() == 1 || numbers.stream().anyMatch(number -> number.length() == 4)) {
            return Optional.empty();
        }
        int first = month == 0 ? Integer.parseInt(numbers.get(0)) : month;
        int second = Integer.parseInt(numbers.get(numbers.size() - 1));
        return Optional.of(new TimeFields(Integer.parseInt(year), first, second, yearFirst || month != 0, clock, zone));
    }

    private static int month(String word) {
        for (Month month : Month.values()) {
            if (word.length() >= 3 && month.name().regionMatches(true, 0, word, 0, word.length())) {
                return month.getValue();
            }
        }
        throw new DateTimeException("not a month");
    }

    private static LocalTime clock(Matcher clock) {
        int hour = Integer.parseInt(clock.group("h"));
        if (clock.group("half") != null) {
            if (hour > 12) {
                throw new DateTimeException("not a twelve-hour time");
            }
            hour = hour % 12 + (clock.group("half").equals("p") ? 12 : 0);
        }
        int second = clock.group("s") == null ? 0 : Integer.parseInt(clock.group("s"));
        String fraction =
                clock.group("fraction") == null ? "" : clock.group("fraction").substring(1);
        int millis = Integer.parseInt((fraction + "000").substring(0, 3));
        return LocalTime.of(hour, Integer.parseInt(clock.group("m")), second, millis * 1_000_000);
    }

    private static @Nullable ZoneId zone(Matcher clock) {
        if (clock.group("offset") != null) {
            return ZoneOffset.of(clock.group("offset").replaceFirst("^([+-])(\\d:)", "$10$2"));
        }
        if (clock.group("named") != null) {
            Integer hours = ZONE_HOURS.get(clock.group("named"));
            if (hours == null) {
                throw new DateTimeException("not a zone with one meaning");
            }
            return ZoneOffset.ofHours(hours);
        }
        return clock.group("utc") == null ? null : ZoneOffset.UTC;
    }
}
