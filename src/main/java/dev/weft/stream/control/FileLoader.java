package dev.weft.stream.control;

import dev.weft.event.Event;
import dev.weft.event.EventJson;
import dev.weft.stream.BrokerException;
import dev.weft.stream.EventPublisher;
import dev.weft.stream.Topic;
import dev.weft.stream.Topics;
import java.io.IOException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.KafkaException;

/**
 * Publishes a file's events once, however often it is asked to and wherever an earlier try was cut off.
 *
 * <p>Each transaction holds some events and a mark of how far the file has got, with a digest of the events up to there.
 * A file that starts with what a mark describes goes on from it, so one that has grown adds only its new rows.
 */
public final class FileLoader {
    private static final String MARK = "load/";

    /** An open transaction holds up every other producer's events, so each is short. */
    static final int EVENTS_PER_TRANSACTION = 20_000;

    private static final Duration LONGEST_TRANSACTION = Duration.ofSeconds(1);

    /** A load that has not moved for this long was cut off. */
    private static final Duration ABANDONED = Duration.ofMinutes(1);

    private final Topics topics;
    private final ControlLog log;
    private final Source source;
    private final String name;
    private final long total;

    /** How many of the source's first events Kafka had when it was read through. */
    private long known;

    /** Events that can be read more than once, the same each time. */
    public interface Source {
        void read(Consumer<Event> each) throws IOException;
    }

    /**
     * The first {@code events} of a file are in Kafka, with {@code time} given to those that had none.
     *
     * @param total the events of the whole file; 0 if release 0.1.0 loaded it
     */
    record Mark(long events, String digest, long time, long total) {}

    /** How many events the loads that are under way, on any node, have yet to send. */
    public static long unsent(ControlLog log) {
        return log.allSince(Instant.now().minus(ABANDONED), MARK, Mark.class).stream()
                .mapToLong(mark -> Math.max(0, mark.total - mark.events))
                .sum();
    }

    /** Reads the source through, so that a fault in it is found before anything is published. */
    public FileLoader(Topics topics, ControlLog log, Source source) throws IOException {
        this.topics = topics;
        this.log = log;
        this.source = source;
        List<Mark> marks = log.all(MARK, Mark.class);
        Set<Long> lengths = marks.stream().map(Mark::events).collect(Collectors.toSet());
        Fingerprint read = new Fingerprint();
        source.read(event -> {
            read.add(event);
            if (lengths.contains(read.events) && marks.stream().anyMatch(read::matches)) {
                known = read.events;
            }
        });
        name = MARK + read.digest();
        total = read.events;
    }

    /** Whether any of the source has been published before. */
    public boolean hasBegun() {
        return known > 0;
    }

    /** Publishes what Kafka does not yet have, and says how many events that was. */
    public long publish() throws IOException {
        if (known == total) {
            return 0;
        }
        // This fences another node that is loading the same file, and settles its last transaction.
        Producer<byte[], byte[]> producer = topics.connection().transactionalProducer(name.replace('/', '.'));
        try {
            log.catchUp();
            Optional<Mark> own = log.get(name, Mark.class);
            Run run = new Run(
                    producer,
                    Math.max(known, own.map(Mark::events).orElse(0L)),
                    own.map(Mark::time).orElseGet(System::currentTimeMillis));
            source.read(run::add);
            run.commit();
            log.catchUp();
            return run.read.events - run.skipped;
        } catch (KafkaException e) {
            throw new BrokerException(topics.connection().servers(), e);
        } finally {
            producer.close(Duration.ofSeconds(1));
        }
    }

    private final class Run {
        private final Producer<byte[], byte[]> producer;
        private final String topic = topics.connection().name(Topic.EVENTS);
        private final Fingerprint read = new Fingerprint();
        private final long skipped;
        private final long time;
        private int uncommitted;
        private long begunNanos;

        Run(Producer<byte[], byte[]> producer, long skipped, long time) {
            this.producer = producer;
            this.skipped = skipped;
            this.time = time;
        }

        @SuppressWarnings("FutureReturnValueIgnored") // A failed send fails the commit.
        void add(Event event) {
            read.add(event);
            if (read.events <= skipped) {
                return;
            }
            if (uncommitted++ == 0) {
                producer.beginTransaction();
                begunNanos = System.nanoTime();
            }
            producer.send(EventPublisher.record(topic, event.arrivedAt(time)));
            if (uncommitted == EVENTS_PER_TRANSACTION
                    || System.nanoTime() - begunNanos > LONGEST_TRANSACTION.toNanos()) {
                commit();
            }
        }

        @SuppressWarnings("FutureReturnValueIgnored") // A failed send fails the commit.
        void commit() {
            if (uncommitted > 0) {
                producer.send(log.record(name, new Mark(read.events, read.digest(), time, total)));
                producer.commitTransaction();
                uncommitted = 0;
            }
        }
    }

    /** Of the events, not the bytes: the same rows saved again, or gzipped, are the same file. */
    private static final class Fingerprint {
        private final MessageDigest sha;
        private long events;

        Fingerprint() {
            try {
                sha = MessageDigest.getInstance("SHA-256");
            } catch (NoSuchAlgorithmException everyJvmHasIt) {
                throw new IllegalStateException(everyJvmHasIt);
            }
        }

        void add(Event event) {
            sha.update(EventJson.toBytes(event));
            events++;
        }

        boolean matches(Mark mark) {
            return mark.events == events && mark.digest.equals(digest());
        }

        String digest() {
            try {
                return HexFormat.of().formatHex(((MessageDigest) sha.clone()).digest());
            } catch (CloneNotSupportedException theJdksCanBe) {
                throw new IllegalStateException(theJdksCanBe);
            }
        }
    }
}
