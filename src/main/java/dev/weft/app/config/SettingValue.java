package dev.weft.app.config;

import dev.weft.event.Quantities;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * One setting as the user wrote it, and the ways to read it.
 *
 * @param origin where it was written, for messages
 * @param items the entries of a list, or a single value alone
 */
record SettingValue(String key, String origin, List<String> items) {
    String text() {
        return String.join(",", items);
    }

    /** The value as {@code reader} reads it, or nothing if it is the word that stands for none. */
    <T> Optional<T> unless(String none, Function<SettingValue, T> reader) {
        return text().equals(none) ? Optional.empty() : Optional.of(reader.apply(this));
    }

    boolean flag() {
        return switch (text()) {
            case "true" -> true;
            case "false" -> false;
            default -> throw expected("true or false");
        };
    }

    int integer(int least, int most) {
        String text = text();
        if (!text.matches("-?\\d{1,10}") || Long.parseLong(text) < least || Long.parseLong(text) > most) {
            throw expected("a whole number from " + least + " to " + most);
        }
        return Integer.parseInt(text);
    }

    Duration duration(Duration least) {
        Duration duration = Quantities.duration(text()).orElseThrow(() -> expected(Quantities.DURATION));
        if (duration.compareTo(least) < 0) {
            throw expected("at least " + least.toMillis() + "ms");
        }
        return duration;
    }

    long bytes(long least, long most) {
        long bytes = Quantities.bytes(text()).orElseThrow(() -> expected("a size such as 64KiB, 256MiB or 2GiB"));
        if (bytes < least || bytes > most) {
            throw expected("from " + (least >> 10) + "KiB to " + (most >> 20) + "MiB");
        }
        return bytes;
    }

    Path path() {
        try {
            return Path.of(matching(".+", "a path"));
        } catch (InvalidPathException e) {
            throw expected("a path");
        }
    }

    String matching(String pattern, String description) {
        if (!text().matches(pattern)) {
            throw expected(description);
        }
        return text();
    }

    SettingException expected(String description) {
        return refused("must be " + description + ", not '" + text() + "'");
    }

    SettingException refused(String reason) {
        return new SettingException(key + " (" + origin + ") " + reason);
    }
}
