package dev.weft.stream.doctor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weft.stream.Topic;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingRulesTest {
    @ParameterizedTest
    @CsvSource({"1", "2", "3"})
    void whatWeftAsksForBreaksNoRule(int replicas) {
        for (Topic topic : Topic.values()) {
            assertThat(judge(topic, replicas, "")).as("%s", topic).isEmpty();
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            CELLS    | cleanup.policy=delete                                       | FATAL cleanup.policy
            INBOUND  | cleanup.policy=compact,delete                               | FATAL cleanup.policy
            CONTROL  | cleanup.policy=delete retention.ms=-1 retention.bytes=1000  | FATAL cleanup.policy
            CELLS    | cleanup.policy=delete retention.ms=-1                       | ADVICE cleanup.policy
            CELLS    | delete.retention.ms=86400000                                | PROBLEM delete.retention.ms
            TALLY    | delete.retention.ms=604800000                               | ADVICE delete.retention.ms
            EVENTS   | cleanup.policy=compact                                      | PROBLEM cleanup.policy
            ROUTED   | retention.ms=60000                                          | PROBLEM retention.ms
            MIRRORED | retention.bytes=1000000                                     | PROBLEM retention.bytes
            EVENTS   | retention.ms=60000                                          | ADVICE retention.ms
            CELLS    | max.message.bytes=300                                       | PROBLEM max.message.bytes
            CELLS    | unclean.leader.election.enable=true                         | PROBLEM unclean.leader.election.enable
            CELLS    | min.insync.replicas=4                                       | ADVICE min.insync.replicas
            """)
    void anUnsafeSettingIsNamed(Topic topic, String changes, String expected) {
        assertThat(judge(topic, 3, changes)).containsExactly(expected);
    }

    private static List<String> judge(Topic topic, int replicas, String changes) {
        Map<String, String> settings = new HashMap<>(Map.of("retention.ms", "604800000", "retention.bytes", "-1"));
        settings.putAll(topic.config(replicas));
        Stream.of(changes.split(" ", -1))
                .filter(change -> !change.isEmpty())
                .map(change -> change.split("=", 2))
                .forEach(pair -> settings.put(pair[0], pair[1]));
        Config config = new Config(settings.entrySet().stream()
                .map(setting -> new ConfigEntry(setting.getKey(), setting.getValue()))
                .toList());
        return SettingRules.judge(topic, config, replicas).stream()
                .map(breach -> breach.level() + " " + breach.setting())
                .toList();
    }
}
