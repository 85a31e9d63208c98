package dev.weft.state;

import dev.weft.event.Event;
import dev.weft.event.Op;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** Who may not be suggested to whom, by the events of files. The service keeps this in its live state instead. */
public final class Restrictions {
    private static final long QUIET_PERIOD = Duration.ofDays(90).toMillis();

    private record Rule(Op op, String source, String target, String relation) {}

    private record Switch(boolean on, long time) {}

    private final Map<Rule, Switch> rules = new HashMap<>();
    private final Map<String, Long> forgotten = new HashMap<>();

    /** Takes any op but add, set and erase. Of two that contradict each other the later holds. */
    public void apply(Event event, long time) {
        Op op = switch (event.op()) {
            case UNBLOCK -> Op.BLOCK;
            case UNHIDE -> Op.HIDE;
            default -> event.op();
        };
        rules.merge(
                new Rule(op, event.source(), event.target(), op == Op.REMOVE ? event.relation() : ""),
                new Switch(op == event.op(), time),
                (held, arrived) -> arrived.time >= held.time ? arrived : held);
    }

    /** Ends the rules about a user that were made up to this time. */
    public void forget(String user, long time) {
        forgotten.merge(user, time, Math::max);
    }

    /** The rules that hold now. */
    public Exclusions exclusions(Map<String, Long> erasedAt) {
        Set<String> hidden = new TreeSet<>();
        Map<String, Set<String>> barred = new TreeMap<>();
        Map<String, Map<String, Set<String>>> quiet = new TreeMap<>();
        long quietSince = System.currentTimeMillis() - QUIET_PERIOD;
        rules.forEach((rule, state) -> {
            if (!state.on || isForgotten(rule.source, state.time) || isForgotten(rule.target, state.time)) {
                return;
            }
            if (rule.op == Op.HIDE) {
                hidden.add(rule.source);
            } else if (rule.op != Op.REMOVE) {
                add(barred, rule.source, rule.target);
                if (rule.op == Op.BLOCK) {
                    add(barred, rule.target, rule.source);
                }
            } else if (state.time > quietSince) {
                add(quiet.computeIfAbsent(rule.source, user -> new TreeMap<>()), rule.target, rule.relation);
            }
        });
        return new Exclusions(hidden, barred, quiet, erasedAt);
    }

    private boolean isForgotten(String user, long time) {
        return time <= forgotten.getOrDefault(user, Long.MIN_VALUE);
    }

    private static void add(Map<String, Set<String>> sets, String key, String value) {
        sets.computeIfAbsent(key, absent -> new TreeSet<>()).add(value);
    }
}
