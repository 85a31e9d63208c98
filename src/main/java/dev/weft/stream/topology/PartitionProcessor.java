package dev.weft.stream.topology;

import dev.weft.event.Event;
import dev.weft.event.EventJson;
import dev.weft.event.InvalidEventException;
import dev.weft.event.Op;
import dev.weft.event.Text;
import dev.weft.state.CellHistory;
import dev.weft.state.CellHistory.Step;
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

    private final PartitionState entries;
    private final PartitionCounters tally;
    private final PartitionOutbox outbox;
    private final StateLimits rules;
    private final UserEraser erasure;
    private final Supplier<Set<String>> clusterRelations;

    PartitionProcessor(
            PartitionState entries,
            PartitionCounters tally,
            PartitionOutbox outbox,
            StateLimits rules,
            Supplier<Set<String>> clusterRelations) {
        this.entries = entries;
        this.tally = tally;
        this.outbox = outbox;
        this.rules = rules;
        this.clusterRelations = clusterRelations;
        erasure = new UserEraser(entries, outbox);
        expiry = new ExpirySweeper(entries, outbox, rules);
    }

    /** A record from a producer, which may hold anything. */
    void onEvent(byte[] record, long recordTime, RecordMetadata from) {
        long now = outbox.context().currentSystemTimeMs();
        Event event;
        try {
            event = EventJson.parse(record, now).orAt(recordTime).requireNotAhead(now);
            requireRoomFor(event);
        } catch (InvalidEventException invalid) {
            outbox.deadLetter(record, String.valueOf(invalid.getMessage()), from);
            tally.add(PartitionCounters.REJECTED, 1);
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
            case STANDING -> entries.putStanding(StoreKey.subject(key), UserStatus.of(value));
            case PURGE -> erasure.purge(key);
            case ERASE_OUT -> erasure.eraseOutFrom(key);
            case ERASE_IN -> erasure.eraseInFrom(key);
            case EXPIRE -> expiry.passFrom(key);
        }
    }

    /** An entry whose target lives here has changed. */
    void onMirrored(byte[] stored, byte @Nullable [] value) {
        entries.inbound.put(stored, value);
        StoreKey key = StoreKey.of(stored);
        CellHistory history = CellHistory.of(value);
        if (key.kind() == Kind.CELL) {
            entries.notePresence(entries.inbound, key, stored, history.cell());
        }
        erasure.sendBackIfErased(key, history);
    }

    private void requireRoomFor(Event event) {
        Set<String> local = tally.cellsByRelation().keySet();
        if ((event.op() != Op.ADD && event.op() != Op.SET) || local.contains(event.relation())) {
            return;
        }
        Set<String> known = new HashSet<>(clusterRelations.get());
        known.addAll(local);
        if (known.size() >= rules.maxRelations() && !known.contains(event.relation())) {
            throw new InvalidEventException("relation", rules.tooManyRelations(Text.quote(event.relation())));
        }
    }

    private void accept(Event event) {
        if (event.id() != null && expiry.isRepeat(event, event.id())) {
            tally.add(PartitionCounters.DUPLICATE, 1);
            return;
        }
        tally.add(PartitionCounters.APPLIED, 1);
        if (event.time() <= entries.erasedThrough(event.source(), event.target())) {
            return;
        }
        switch (event.op()) {
            case ADD, SET, REMOVE -> change(event, Kind.CELL, event.op());
            case DISMISS -> change(event, Kind.DISMISS, Op.SET);
            case BLOCK -> change(event, Kind.BLOCK, Op.SET);
            case UNBLOCK -> change(event, Kind.BLOCK, Op.REMOVE);
            case HIDE, UNHIDE -> changeStanding(event);
            case ERASE -> {
                changeStanding(event);
                erasure.start(event.source());
            }
        }
    }

    @SuppressWarnings("ReferenceEquality") // The same instance means that the event came too late.
    private void change(Event event, Kind kind, Op op) {
        boolean cell = kind == Kind.CELL;
        StoreKey key = new StoreKey(event.source(), kind, event.target(), cell ? event.relation() : "");
        byte[] stored = key.bytes();
        CellHistory before = CellHistory.of(entries.cells.getIfAny(stored));
        CellHistory after = before.with(new Step(op, cell ? event.weight() : 1, event.time()));
        if (after == before) {
            return;
        }
        if (!expiry.isTooOld(key, after.cell())) {
            entries.replace(key, stored, before, after);
        } else if (!before.isEmpty()) {
            entries.replace(key, stored, before, CellHistory.EMPTY);
        }
    }

    private void changeStanding(Event event) {
        UserStatus standing = entries.standing(event.source()).with(event.op(), event.time());
        entries.putStanding(event.source(), standing);
        for (int partition = 0; partition < outbox.partitions(); partition++) {
            if (partition != outbox.here()) {
                outbox.send(
                        partition,
                        RoutedMessage.STANDING,
                        StoreKey.about(StoreKey.STANDING, event.source()),
                        standing.bytes());
            }
        }
    }
}
