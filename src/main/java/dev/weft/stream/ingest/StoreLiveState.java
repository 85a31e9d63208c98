package dev.weft.stream.ingest;

import dev.weft.state.LiveState;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The stores of this node, as ranking sees them. */
record StoreLiveState(IngestService ingest) implements LiveState {
    @Override
    public Surroundings around(String user, int maxOut, int maxIn) {
        return ingest.shardOf(user).around(user, maxOut, maxIn);
    }

    @Override
    public boolean links(String source, String target, @Nullable String relation) {
        return ingest.shardOf(source).links(source, target, relation);
    }

    /** Every partition has every standing. The user's own has it first, so that one is asked if it is here. */
    @Override
    public LiveState.Standing standing(String user) {
        return ingest.nearest(user).standing(user);
    }

    /** A relation whose first event was applied a moment ago is worth a fresh count. */
    @Override
    public Set<String> relations() {
        return ingest.count().relations();
    }
}
