package dev.weft.stream.doctor;

import dev.weft.stream.BrokerException;
import dev.weft.stream.KafkaConnection;
import dev.weft.stream.ReplicaShortage;
import dev.weft.stream.Topic;
import dev.weft.stream.Topics;
import dev.weft.stream.doctor.Finding.Level;
import dev.weft.stream.doctor.SettingRules.Breach;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;

/** One look at a deployment's topics: their settings, their replicas, and what the principal may do with them. */
final class TopicAudit {
    static final String SETTINGS = "topic-settings";
    static final String REPLICAS = "replicas";
    static final String RIGHTS = "rights";

    private final KafkaConnection connection;
    private final KafkaCommands commands;
    private final Map<Topic, TopicDescription> found = new EnumMap<>(Topic.class);
    private final List<Topic> missing = new ArrayList<>();
    private final List<Breach> breaches = new ArrayList<>();
    private final List<Finding> findings = new ArrayList<>();

    TopicAudit(KafkaCommands commands, Admin admin, Map<Topic, Config> configs) {
        this.commands = commands;
        connection = commands.connection();
        var answers = admin.describeTopics(
                        Arrays.stream(Topic.values()).map(connection::name).toList(),
                        new DescribeTopicsOptions().includeAuthorizedOperations(true))
                .topicNameValues();
        for (Topic topic : Topic.values()) {
            describe(topic, Objects.requireNonNull(answers.get(connection.name(topic))));
        }
        found.forEach((topic, description) -> {
            Config config = configs.get(topic);
            checkRights(topic, description.authorizedOperations());
            if (config != null) {
                breaches.addAll(SettingRules.judge(
                        topic,
                        config,
                        description.partitions().get(0).replicas().size()));
            }
        });
        breaches.forEach(breach -> findings.add(new Finding(
                breach.level(),
                SETTINGS,
                connection.name(breach.topic()) + " has " + breach.setting() + "=" + breach.found() + ", so "
                        + breach.harm(),
                commands.set(breach.topic(), breach.setting(), breach.wanted()))));
        // One lost broker leaves every topic short, and one sentence says it.
        found.entrySet().stream()
                .flatMap(topic -> ReplicaShortage.in(topic.getValue(), configs.get(topic.getKey())).stream())
                .findFirst()
                .ifPresent(shortage -> findings.add(new Finding(
                        Level.PROBLEM,
                        REPLICAS,
                        shortage,
                        commands.tool("topics") + " --describe --under-replicated-partitions")));
        checkNothingExpired(admin);
    }

    List<Finding> findings() {
        return findings;
    }

    List<Breach> breaches() {
        return breaches;
    }

    Map<Topic, TopicDescription> found() {
        return found;
    }

    /** The topics that surely do not exist. Of one that the principal may not see, nothing is known. */
    List<Topic> missing() {
        return missing;
    }

    void checkPartitions(int ofState) {
        found.entrySet().stream()
                .filter(topic -> topic.getKey().isPartitionedWithState()
                        && topic.getValue().partitions().size() != ofState)
                .map(Map.Entry::getValue)
                .findFirst()
                .ifPresent(topic -> findings.add(new Finding(
                        Level.FATAL,
                        SETTINGS,
                        Topics.wrongPartitions(topic.name(), topic.partitions().size(), ofState),
                        "weft export state.jsonl.gz && " + importElsewhere())));
    }

    private String importElsewhere() {
        return "WEFT_KAFKA_PREFIX=" + connection.prefix() + "2 weft import state.jsonl.gz";
    }

    private void describe(Topic topic, Future<TopicDescription> answer) {
        try {
            found.put(topic, connection.await(answer));
        } catch (BrokerException e) {
            if (e.isDenial()) {
                lacks(Level.FATAL, "Read,Write,DescribeConfigs", topic, "");
            } else if (e.isCausedBy(UnknownTopicOrPartitionException.class)) {
                missing.add(topic);
            } else {
                throw e;
            }
        }
    }

    /** A broker that does not list the rights gives null, or none. */
    private void checkRights(Topic topic, @Nullable Set<AclOperation> granted) {
        if (granted == null || granted.isEmpty()) {
            return;
        }
        if (!granted.contains(AclOperation.READ)) {
            lacks(
                    topic == Topic.DEAD_LETTERS || topic == Topic.MODELS ? Level.PROBLEM : Level.FATAL,
                    "Read",
                    topic,
                    "");
        }
        if (!granted.contains(AclOperation.WRITE)) {
            switch (topic) {
                case EVENTS -> lacks(Level.ADVICE, "Write", topic, ", so events cannot be posted or loaded");
                case MODELS -> lacks(Level.PROBLEM, "Write", topic, ", so models cannot reach other nodes");
                default -> lacks(Level.FATAL, "Write", topic, "");
            }
        }
        if (!granted.contains(AclOperation.DESCRIBE_CONFIGS)) {
            lacks(
                    topic == Topic.EVENTS ? Level.ADVICE : Level.PROBLEM,
                    "DescribeConfigs",
                    topic,
                    ", so Weft cannot tell whether it keeps its records");
        }
        if (topic == Topic.MODELS && !granted.contains(AclOperation.DELETE)) {
            lacks(Level.PROBLEM, "Delete", topic, ", so old models stay in it, with the users erased since");
        }
    }

    private void lacks(Level level, String operations, Topic topic, String harm) {
        String name = connection.name(topic);
        findings.add(new Finding(
                level,
                RIGHTS,
                commands.principal() + " lacks " + operations.replace(",", ", ") + " on topic " + name + harm,
                commands.grant(operations, "topic", name, false)));
    }

    /** Compaction never moves the start of a log. Retention does, and mending the policy brings nothing back. */
    private void checkNothingExpired(Admin admin) {
        Map<TopicPartition, OffsetSpec> wanted = new HashMap<>();
        Stream.of(Topic.CELLS, Topic.INBOUND)
                .map(found::get)
                .filter(Objects::nonNull)
                .forEach(topic -> topic.partitions().stream()
                        .filter(partition -> partition.leader() != null
                                && !partition.leader().isEmpty())
                        .forEach(partition -> wanted.put(
                                new TopicPartition(topic.name(), partition.partition()), OffsetSpec.earliest())));
        connection.await(admin.listOffsets(wanted).all()).entrySet().stream()
                .filter(start -> start.getValue().offset() > 0)
                .map(start -> start.getKey().topic())
                .sorted()
                .findFirst()
                .ifPresent(name -> findings.add(new Finding(
                        Level.PROBLEM,
                        SETTINGS,
                        "Kafka has deleted records of " + name
                                + ", so state is lost to the trainer and to any node that restores."
                                + " Import an earlier export, or send the events again, under a new kafka.prefix",
                        importElsewhere())));
    }
}
