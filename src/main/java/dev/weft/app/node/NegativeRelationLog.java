package dev.weft.app.node;

import dev.weft.event.Text;
import dev.weft.state.policy.LinkRole;
import dev.weft.state.policy.RelationRoles;
import dev.weft.stream.LoopThread;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Names each negative relation in the log when it first has cells, since one can be negative by its name alone. */
final class NegativeRelationLog implements LoopThread.Step {
    private static final Logger LOG = LoggerFactory.getLogger(NegativeRelationLog.class);
    private static final Duration INTERVAL = Duration.ofMillis(500);

    private final RelationRoles roles;
    private final Supplier<Set<String>> relations;
    private final Set<String> met = new HashSet<>();

    NegativeRelationLog(RelationRoles roles, Supplier<Set<String>> relations) {
        this.roles = roles;
        this.relations = relations;
    }

    @Override
    public void run() throws InterruptedException {
        for (String relation : relations.get()) {
            if (met.add(relation) && roles.of(relation) == LinkRole.NEGATIVE) {
                LOG.info(
                        "The relation {} is negative: its links keep two users out of each other's lists. relations.negative sets which are",
                        Text.quote(relation));
            }
        }
        Thread.sleep(INTERVAL.toMillis());
    }
}
