package dev.weft.stream.doctor;

import dev.weft.stream.BrokerException;
import dev.weft.stream.LoopThread;
import dev.weft.stream.Topic;
import dev.weft.stream.Topics;
import dev.weft.stream.doctor.Finding.Level;
import dev.weft.stream.doctor.SettingRules.Breach;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.common.config.ConfigResource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Audits a node's topics at its start and every few seconds after, and repairs the settings that would lose data. Any
 * thread may read the findings.
 */
public final class KafkaMonitor implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(KafkaMonitor.class);
    private static final Duration INTERVAL = Duration.ofSeconds(5);

    /** The rights on groups and transactions take new clients to check, so they are looked at less often. */
    private static final int AUDITS_PER_RIGHTS_CHECK = 120;

    private final Topics topics;
    private final KafkaCommands commands;
    private final LoopThread thread;

    /** Asked for once, so as not to fill the broker's log of denials. */
    private final Set<Breach> refused = new HashSet<>();

    private volatile List<Finding> ofTopics;
    private volatile List<Finding> ofCoordinators = List.of();
    private long audits;

    /** Throws {@link BrokerException} if the topics are unfit to start on and cannot be repaired. */
    public KafkaMonitor(Topics topics) {
        this.topics = topics;
        commands = new KafkaCommands(topics.connection());
        ofTopics = audit();
        List<Finding> fatal = ofTopics.stream()
                .filter(finding -> finding.level() == Level.FATAL)
                .toList();
        if (!fatal.isEmpty()) {
            throw new BrokerException(fatal.get(0).sentence()
                    + (fatal.size() > 1 ? " (`weft doctor` lists " + (fatal.size() - 1) + " more)" : ""));
        }
        thread = LoopThread.start("kafka-monitor", this::checkAgain);
    }

    /** What was wrong at the last audit that Kafka answered. */
    public List<Finding> problems() {
        return Stream.concat(ofTopics.stream(), ofCoordinators.stream()).toList();
    }

    /** Fails at once if events cannot be stored for want of replicas, which spares a writer the wait for its timeout. */
    public void requireReplicas() {
        String events = " of " + topics.connection().name(Topic.EVENTS) + " ";
        for (Finding finding : ofTopics) {
            if (finding.check().equals(TopicAudit.REPLICAS) && finding.detail().contains(events)) {
                throw new BrokerException(finding.detail());
            }
        }
    }

    @Override
    public void close() {
        thread.close();
    }

    private void checkAgain() throws InterruptedException {
        if (audits++ % AUDITS_PER_RIGHTS_CHECK == 0 || !ofCoordinators.isEmpty()) {
            ofCoordinators = new CoordinatorRights(commands, topics.admin())
                    .check().stream().filter(Finding::isProblem).toList();
        }
        boolean lacksReplicas =
                ofTopics.stream().anyMatch(finding -> finding.check().equals(TopicAudit.REPLICAS));
        Thread.sleep(INTERVAL.dividedBy(lacksReplicas ? 10 : 1).toMillis());
        try {
            List<Finding> now = audit();
            now.stream()
                    .filter(finding -> !ofTopics.contains(finding))
                    .forEach(finding -> LOG.warn(finding.sentence()));
            ofTopics = now;
        } catch (BrokerException reportedByIngest) {
            LOG.debug("The topics could not be audited", reportedByIngest);
        }
    }

    private List<Finding> audit() {
        TopicAudit audit = new TopicAudit(commands, topics.admin(), topics.configs());
        audit.checkPartitions(topics.partitions());
        // Brokers show a change a moment after they confirm it, so what was repaired is left out and not asked again.
        List<String> repaired = audit.breaches().stream()
                .filter(this::repair)
                .map(breach -> commands.set(breach.topic(), breach.setting(), breach.wanted()))
                .collect(Collectors.toCollection(ArrayList::new));
        Stream<Finding> gone = audit.missing().stream()
                .map(topic -> new Finding(
                        Level.PROBLEM,
                        TopicAudit.SETTINGS,
                        "the topic " + topics.connection().name(topic) + " has been deleted",
                        commands.create(topic, topics.partitions(), Optional.empty())));
        return Stream.concat(gone, audit.findings().stream())
                .filter(finding -> finding.isProblem() && !repaired.contains(finding.fix()))
                .toList();
    }

    private boolean repair(Breach breach) {
        if (!breach.isToBeRepaired() || refused.contains(breach)) {
            return false;
        }
        String name = topics.connection().name(breach.topic());
        var change = new AlterConfigOp(new ConfigEntry(breach.setting(), breach.wanted()), AlterConfigOp.OpType.SET);
        try {
            topics.connection()
                    .await(topics.admin()
                            .incrementalAlterConfigs(
                                    Map.of(new ConfigResource(ConfigResource.Type.TOPIC, name), List.of(change)))
                            .all());
            LOG.warn(
                    "Changed {} of {} from {} to {}, since otherwise {}",
                    breach.setting(),
                    name,
                    breach.found(),
                    breach.wanted(),
                    breach.harm());
            return true;
        } catch (BrokerException e) {
            LOG.debug("Cannot change {} of {}", breach.setting(), name, e);
            if (!e.isSilence()) {
                refused.add(breach);
            }
            return false;
        }
    }
}
