package dev.weft.stream.doctor;

import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.DELETE_RETENTION_MS_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.MAX_COMPACTION_LAG_MS_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.MAX_MESSAGE_BYTES_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.MESSAGE_TIMESTAMP_TYPE_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.MIN_IN_SYNC_REPLICAS_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.RETENTION_BYTES_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.RETENTION_MS_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.UNCLEAN_LEADER_ELECTION_ENABLE_CONFIG;

import dev.weft.stream.Topic;
import dev.weft.stream.doctor.Finding.Level;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.common.config.TopicConfig;

/** Judges one topic's settings. They need not be the ones that Weft would choose, only safe. */
final class SettingRules {
    /** Twice the batch that the stream's producer fills. */
    private static final long LEAST_RECORD_BYTES = 128 << 10;

    private static final long LEAST_RETENTION = Duration.ofDays(1).toMillis();

    private final Topic topic;
    private final Config config;
    private final int replicas;
    private final List<Breach> breaches = new ArrayList<>();

    /** A setting that is {@code found} and should be {@code wanted}, or else {@code harm}. */
    record Breach(Level level, Topic topic, String setting, String found, String wanted, String harm) {
        /** The events topic may be another team's. Mere advice is left to the operator, except on Weft's own counters. */
        boolean isToBeRepaired() {
            return topic != Topic.EVENTS
                    && (level != Level.ADVICE
                            || (topic == Topic.TALLY && !setting.equals(MIN_IN_SYNC_REPLICAS_CONFIG)));
        }
    }

    private SettingRules(Topic topic, Config config, int replicas) {
        this.topic = topic;
        this.config = config;
        this.replicas = replicas;
    }

    static List<Breach> judge(Topic topic, Config config, int replicas) {
        SettingRules rules = new SettingRules(topic, config, replicas);
        if (topic.isCompacted()) {
            rules.judgeState();
        } else {
            rules.judgeQueue();
        }
        rules.judgeWrites();
        return rules.breaches;
    }

    private void judgeState() {
        boolean expires = !text(RETENTION_MS_CONFIG).equals("-1")
                || !text(RETENTION_BYTES_CONFIG).equals("-1");
        check(
                Level.FATAL,
                CLEANUP_POLICY_CONFIG,
                policy -> policy.contains("delete") && expires,
                "Kafka deletes Weft's state by age or size");
        check(
                Level.ADVICE,
                CLEANUP_POLICY_CONFIG,
                policy -> !policy.contains("compact") && !expires,
                "it grows for ever and keeps erased users");
        if (topic == Topic.TALLY) {
            Predicate<String> isLong = millis -> Long.parseLong(millis) > Topic.TALLY_DELETIONS_KEPT.toMillis();
            check(
                    Level.ADVICE,
                    DELETE_RETENTION_MS_CONFIG,
                    isLong,
                    "commit markers pile up in it and slow every start");
            check(Level.ADVICE, TopicConfig.SEGMENT_MS_CONFIG, isLong, "commit markers wait long for compaction");
            check(
                    Level.PROBLEM,
                    DELETE_RETENTION_MS_CONFIG,
                    under(Topic.TALLY_DELETIONS_KEPT.toMillis()),
                    "a node can miss the deletion of a counter");
        } else if (topic != Topic.CONTROL) {
            check(
                    Level.PROBLEM,
                    DELETE_RETENTION_MS_CONFIG,
                    under(Topic.DELETIONS_KEPT.toMillis()),
                    "a node that was down for longer can miss deletions");
            check(
                    Level.ADVICE,
                    MAX_COMPACTION_LAG_MS_CONFIG,
                    lag -> Long.parseLong(lag) == Long.MAX_VALUE,
                    "nothing bounds how long erased cells stay in it");
        }
    }

    private void judgeQueue() {
        check(
                Level.PROBLEM,
                CLEANUP_POLICY_CONFIG,
                policy -> policy.contains("compact"),
                "Kafka keeps only the last record of each key, read or not");
        if (topic == Topic.DEAD_LETTERS) {
            return;
        }
        // How long events are kept is their owner's choice, and a model that has expired is shipped again.
        Level level = topic == Topic.EVENTS || topic == Topic.MODELS ? Level.ADVICE : Level.PROBLEM;
        check(
                level,
                RETENTION_MS_CONFIG,
                under(LEAST_RETENTION),
                "records expire unread in an outage of less than a day");
        check(level, RETENTION_BYTES_CONFIG, under(Long.MAX_VALUE), "a backlog of that size expires unread");
        if (topic != Topic.EVENTS) {
            check(
                    Level.ADVICE,
                    MESSAGE_TIMESTAMP_TYPE_CONFIG,
                    "CreateTime"::equals,
                    "producers' clocks decide when its records expire");
        }
    }

    private void judgeWrites() {
        if (topic != Topic.DEAD_LETTERS) {
            check(Level.PROBLEM, MAX_MESSAGE_BYTES_CONFIG, under(LEAST_RECORD_BYTES), "Kafka can refuse Weft's writes");
        }
        check(
                Level.PROBLEM,
                UNCLEAN_LEADER_ELECTION_ENABLE_CONFIG,
                on -> replicas > 1 && Boolean.parseBoolean(on),
                "a failover can drop confirmed writes");
        check(
                Level.ADVICE,
                MIN_IN_SYNC_REPLICAS_CONFIG,
                least -> replicas >= 3 && least.equals("1"),
                "a write can be confirmed with no second copy");
        check(
                Level.ADVICE,
                MIN_IN_SYNC_REPLICAS_CONFIG,
                least -> Long.parseLong(least) >= Math.max(2, replicas),
                "with " + replicas + " replicas it needs every one of them, or more, to take writes");
    }

    /** A setting that the broker does not show is not judged. */
    private void check(Level level, String setting, Predicate<String> isWrong, String harm) {
        String found = text(setting);
        if (!found.isEmpty() && isWrong.test(found)) {
            // The one setting that Weft judges and does not set is the unclean election.
            breaches.add(new Breach(
                    level, topic, setting, found, topic.config(replicas).getOrDefault(setting, "false"), harm));
        }
    }

    /** A negative limit is none. */
    private static Predicate<String> under(long least) {
        return limit -> Long.parseLong(limit) >= 0 && Long.parseLong(limit) < least;
    }

    private String text(String setting) {
        return Optional.ofNullable(config.get(setting)).map(ConfigEntry::value).orElse("");
    }
}
