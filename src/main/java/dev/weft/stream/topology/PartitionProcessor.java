package dev.weft.stream.topology;

import dev.weft.event.Event;
import dev.weft.event.EventJson;
import dev.weft.event.InvalidEventException;
import dev.weft.event.Op;
import dev.weft.event.Text;
import dev.weft.state.CellHistory;
import dev.weft.state.EventRules;
import dev.weft.state.StateLimits;
import dev.weft.state.UserStatus;
import dev.weft.stream.store.PartitionCounters;
import dev.weft.stream.store.StoreKey;
import dev.weft.stream.store.StoreKey.Kind;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/** What each record does to one partition. It runs on the stream thread, inside the transaction. */
final class PartitionProcessor {
    final ExpirySweeper expiry;

    private final PartitionState state;
    private final PartitionCounters counters;
    private final PartitionOutbox outbox;
    private final StateLimits limits;
    private final EventRules rules;
    private final UserEraser eraser;
    private final Supplier<Set<String>> clusterRelations;

    PartitionProcessor(
            PartitionState state,
            PartitionCounters counters,
            PartitionOutbox outbox,
            StateLimits limits,
            Supplier<Set<String>> clusterRelations) {
        this.state = state;
        this.counters = counters;
        this.outbox = outbox;
        this.limits = limits;
        this.clusterRelations = clusterRelations;
        eraser = new UserEraser(state, outbox);
        expiry = new ExpirySweeper(state, outbox, limits);
        rules = new EventRules(new PartitionStorage(state, eraser, outbox), limits);
    }

    /** A record from a producer, which may hold anything. */
    void onEvent(byte[] record, long recordTime, RecordMetadata from) {
        long now = outbox.now();
        Event event;
        try {
            event = EventJson.parse(record, now).orAt(recordTime).requireNotAhead(now);
            event = event.arrivedAt(arrival(event, recordTime, now));
            requireRoomFor(event);
        } catch (InvalidEventException invalid) {
            outbox.deadLetter(record, String.valueOf(invalid.getMessage()), from);
            counters.add(PartitionCounters.REJECTED, 1);
            return;
        }
        int home = outbox.home(event.source());
        if (home == outbox.here()) {
            accept(event);
        } else {
            outbox.send(home, RoutedMessage.EVENT, PartitionOutbox.NOTHING, EventJson.toBytes(event));
        }
    }

    void onMessage(byte[] address, byte[] value) {
        byte[] key = RoutedMessage.storeKey(address);
        switch (RoutedMessage.of(address)) {
            // The sender has checked its time, and this node's clock may differ.
            case EVENT -> accept(EventJson.parse(value, Long.MAX_VALUE));
            case STATUS -> state.putStatus(StoreKey.subject(key), UserStatus.of(value));
            case PURGE -> eraser.purge(key);
            case ERASE_OUT -> eraser.resumeOutFrom(key, value.length > 0);
            case ERASE_IN -> eraser.eraseInFrom(key);
            case EXPIRE -> expiry.passFrom(key);
        }
    }

    /** An entry whose target lives here has changed. */
    void onMirrored(byte[] stored, byte @Nullable [] value) {
        state.inbound.put(stored, value);
        StoreKey key = StoreKey.of(stored);
        CellHistory history = CellHistory.of(value);
        if (key.kind() == Kind.CELL) {
            state.notePresence(state.inbound, key, stored, history.cell());
        }
        eraser.sendBackIfErased(key, history);
    }

    private void requireRoomFor(Event event) {
        Set<String> local = counters.cellsByRelation().keySet();
        if ((event.op() != Op.ADD && event.op() != Op.SET) || local.contains(event.relation())) {
            return;
        }
        Set<String> known = new HashSet<>(clusterRelations.get());
        known.addAll(local);
        if (known.size() >= limits.maxRelations() && !known.contains(event.relation())) {
            throw new InvalidEventException("relation", limits.tooManyRelations(Text.quote(event.relation())));
        }
    }

    private void accept(Event event) {
        boolean applied = rules.apply(event, outbox.now());
        counters.add(applied ? PartitionCounters.APPLIED : PartitionCounters.DUPLICATE, 1);
    }

    /**
     * A record's time is when it was sent, however long it then waited. The producer chose it, so it is passed over if
     * it is ahead of this clock, or too far before the event to be the time of its sending.
     */
    private static long arrival(Event event, long recordTime, long now) {
        boolean credible = !event.timed() || event.time() - recordTime <= Event.MAX_MILLIS_AHEAD;
        return credible ? Math.min(recordTime, now) : now;
    }
}
