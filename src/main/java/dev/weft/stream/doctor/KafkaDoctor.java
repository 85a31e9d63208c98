package dev.weft.stream.doctor;

import dev.weft.stream.BrokerException;
import dev.weft.stream.KafkaConnection;
import dev.weft.stream.LoopThread;
import dev.weft.stream.Topic;
import dev.weft.stream.TopicCreator;
import dev.weft.stream.Topics;
import dev.weft.stream.control.ControlLog;
import dev.weft.stream.doctor.Finding.Level;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.server.common.MetadataVersion;

/** Checks a Kafka for a deployment that may not have started yet. It changes nothing. */
public final class KafkaDoctor {
    private static final String BROKER = "broker";
    private static final String TOPICS = "topics";

    private final KafkaCommands commands;
    private final KafkaConnection connection;
    private final Admin admin;
    private final List<Finding> findings = new ArrayList<>();

    private KafkaDoctor(KafkaCommands commands, Admin admin) {
        this.commands = commands;
        this.admin = admin;
        connection = commands.connection();
    }

    /** The partitions and the replication are those that missing topics would get. */
    public static List<Finding> examine(KafkaCommands commands, int partitions, Optional<Integer> replication) {
        try {
            Admin admin = commands.connection().admin();
            try {
                return new KafkaDoctor(commands, admin).examine(partitions, replication);
            } finally {
                admin.close(Duration.ZERO);
            }
        } catch (BrokerException e) {
            return List.of(new Finding(
                    Level.FATAL, BROKER, String.valueOf(e.getMessage()), commands.tool("broker-api-versions")));
        }
    }

    private List<Finding> examine(int partitions, Optional<Integer> replication) {
        int brokers = connection.await(admin.describeCluster().nodes()).size();
        TopicAudit audit = new TopicAudit(commands, admin, Topics.configs(connection, admin));
        checkVersion(brokers);
        audit.found().values().stream().findAny().ifPresent(this::checkTopicIds);
        int ofState = Stream.of(Topic.CELLS, Topic.EVENTS)
                .map(audit.found()::get)
                .filter(Objects::nonNull)
                .map(topic -> topic.partitions().size())
                .findFirst()
                .orElse(partitions);
        audit.checkPartitions(recordedPartitions(audit).orElse(ofState));
        audit.missing().forEach(topic -> checkCreation(topic, ofState, replication));
        checkCopies(audit.found(), brokers);
        findings.addAll(audit.findings());
        if (!audit.found().isEmpty()) {
            passUnlessFound(
                    TopicAudit.SETTINGS, "the settings of " + audit.found().size() + " topics are safe");
            passUnlessFound(TopicAudit.REPLICAS, "every partition has enough replicas in sync");
            passUnlessFound(
                    TopicAudit.RIGHTS,
                    commands.principal() + " has the rights on " + audit.found().size() + " topics");
        }
        findings.addAll(new CoordinatorRights(commands, admin).check());
        return findings;
    }

    /** No request returns a broker's release. The level of its metadata is the nearest thing. */
    private void checkVersion(int brokers) {
        String cluster = brokers + (brokers == 1 ? " broker" : " brokers") + " at " + connection.servers();
        Optional<Short> level;
        try {
            level = Optional.ofNullable(connection
                            .await(admin.describeFeatures().featureMetadata())
                            .finalizedFeatures()
                            .get(MetadataVersion.FEATURE_NAME))
                    .map(range -> range.maxVersionLevel());
        } catch (BrokerException unsupported) {
            level = Optional.empty();
        }
        findings.add(
                level.map(found -> Finding.ok(BROKER, cluster + ", with the metadata of Kafka " + releaseOf(found)))
                        .orElseGet(() -> new Finding(
                                Level.ADVICE,
                                BROKER,
                                cluster
                                        + " show no metadata version: they run on ZooKeeper, or are not Apache Kafka. Weft needs Kafka 2.8 or later",
                                commands.tool("broker-api-versions"))));
    }

    private Optional<Integer> recordedPartitions(TopicAudit audit) {
        boolean whole = audit.found().size() == Topic.values().length
                && findings.stream().noneMatch(Finding::isProblem)
                && audit.findings().stream()
                        .noneMatch(finding -> finding.level() == Level.FATAL
                                || finding.check().equals(TopicAudit.REPLICAS));
        return whole ? ControlLog.statePartitions(connection) : Optional.empty();
    }

    private void checkTopicIds(TopicDescription topic) {
        try {
            Topics.idOf(topic);
        } catch (BrokerException e) {
            findings.add(new Finding(
                    Level.FATAL, BROKER, String.valueOf(e.getMessage()), commands.tool("broker-api-versions")));
        }
    }

    private static String releaseOf(short level) {
        if (level > MetadataVersion.latestProduction().featureLevel()) {
            return "newer than " + MetadataVersion.latestProduction().shortVersion();
        }
        return level < MetadataVersion.MINIMUM_VERSION.featureLevel()
                ? MetadataVersion.MINIMUM_VERSION.shortVersion() + " or older"
                : MetadataVersion.fromFeatureLevel(level).shortVersion();
    }

    private void checkCreation(Topic topic, int partitions, Optional<Integer> replication) {
        String name = connection.name(topic);
        String create = commands.create(topic, partitions, replication);
        try {
            new TopicCreator(connection, admin, replication).requireCreatable(topic, partitions);
            findings.add(Finding.ok(
                    TOPICS, name + " is missing, and a node may create it. The rights on it can be checked then"));
        } catch (BrokerException e) {
            String cause = e.isDenial()
                    ? commands.principal() + " lacks Create on it"
                    : "Kafka would refuse it (" + LoopThread.describe(Objects.requireNonNullElse(e.getCause(), e))
                            + ")";
            findings.add(new Finding(Level.FATAL, TOPICS, name + " is missing, and " + cause, create));
        }
    }

    private void checkCopies(Map<Topic, TopicDescription> found, int brokers) {
        List<String> single = found.values().stream()
                .filter(topic -> topic.partitions().get(0).replicas().size() == 1)
                .map(TopicDescription::name)
                .toList();
        if (brokers > 1 && !single.isEmpty()) {
            findings.add(new Finding(
                    Level.ADVICE,
                    TopicAudit.REPLICAS,
                    "one broker's disk has the only copy of " + String.join(", ", single),
                    commands.tool("reassign-partitions") + " --execute --reassignment-json-file more-replicas.json"));
        }
    }

    private void passUnlessFound(String check, String detail) {
        if (findings.stream().noneMatch(finding -> finding.check().equals(check))) {
            findings.add(Finding.ok(check, detail));
        }
    }
}
