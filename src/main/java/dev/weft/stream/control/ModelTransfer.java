package dev.weft.stream.control;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weft.model.Model;
import dev.weft.model.io.ModelFile;
import dev.weft.model.io.ModelFileException;
import dev.weft.stream.KafkaConnection;
import dev.weft.stream.Topic;
import dev.weft.stream.TopicReader;
import dev.weft.stream.Topics;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.WritableByteChannel;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;

/** Carries models between nodes through Kafka, in pieces, so that no size is too large and no disk is shared. */
public final class ModelTransfer {
    /** Under the 1 MB that brokers and producers allow unless told otherwise. */
    static final int PIECE_BYTES = 900_000;

    private final Topics topics;
    private final ModelRegistry catalog;
    private final TopicPartition partition;
    private final Map<String, ModelChunkRange> refused = new ConcurrentHashMap<>();
    private long seenUpTo;
    private long trimmedTo;

    public ModelTransfer(Topics topics, ModelRegistry catalog) {
        this.topics = topics;
        this.catalog = catalog;
        partition = topics.partitionsOf(Topic.MODELS).get(0);
    }

    public boolean hasShipped(ModelAnnouncement release) {
        return catalog.parcel(release).isPresent();
    }

    /** Other nodes hear of the pieces only when all are stored, so a sender that dies halfway misleads nobody. */
    public void ship(ModelAnnouncement release, Model model) throws IOException {
        try (Packer packer = new Packer()) {
            ModelFile.write(model, packer);
            catalog.putParcel(release, packer.finish());
        }
    }

    /** The model, or nothing if it has not been shipped. A damaged parcel is struck off, to be shipped again. */
    public Optional<Model> fetch(ModelAnnouncement release) throws IOException {
        Optional<ModelChunkRange> parcel = catalog.parcel(release);
        if (parcel.isEmpty() || parcel.get().equals(refused.get(release.file()))) {
            return Optional.empty();
        }
        try (Unpacker unpacker = new Unpacker(parcel.get())) {
            return Optional.of(ModelFile.read(unpacker, parcel.get().bytes()));
        } catch (ModelFileException damaged) {
            // Only once: what this node cannot read twice, such as a newer format, others may well need.
            if (refused.put(release.file(), parcel.get()) == null) {
                catalog.putParcel(release, null);
            }
            throw damaged;
        }
    }

    /** Has Kafka delete the pieces that no kept release needs. For one thread at a time. */
    public void trim() {
        List<ModelChunkRange> kept = catalog.releases().stream()
                .flatMap(release -> catalog.parcel(release).stream())
                .toList();
        // With none kept, the topic's end is no safe place to cut: a model may be on its way.
        long needed = kept.stream().mapToLong(ModelChunkRange::first).min().orElse(seenUpTo);
        kept.forEach(parcel -> seenUpTo = Math.max(seenUpTo, parcel.last() + 1));
        if (needed > trimmedTo) {
            topics.connection()
                    .await(topics.admin()
                            .deleteRecords(Map.of(partition, RecordsToDelete.beforeOffset(needed)))
                            .all());
            trimmedTo = needed;
        }
    }

    private final class Packer implements WritableByteChannel {
        private final String key = UUID.randomUUID().toString();
        private final ByteBuffer piece = ByteBuffer.allocate(PIECE_BYTES);
        private final List<Future<RecordMetadata>> sent = new ArrayList<>();
        private final Producer<byte[], byte[]> producer =
                topics.connection().producer(Map.of(ProducerConfig.LINGER_MS_CONFIG, 0));
        private long bytes;

        @Override
        public int write(ByteBuffer source) {
            int count = source.remaining();
            while (source.hasRemaining()) {
                transfer(source, piece);
                if (!piece.hasRemaining()) {
                    sendPiece();
                }
            }
            bytes += count;
            return count;
        }

        ModelChunkRange finish() {
            sendPiece();
            List<Long> offsets = sent.stream()
                    .map(answer -> topics.connection().await(answer).offset())
                    .toList();
            return new ModelChunkRange(key, offsets.get(0), offsets.get(offsets.size() - 1), bytes);
        }

        @Override
        public boolean isOpen() {
            return true;
        }

        @Override
        public void close() {
            producer.close(Duration.ZERO);
        }

        private void sendPiece() {
            byte[] value = Arrays.copyOf(piece.array(), piece.position());
            Future<RecordMetadata> answer = producer.send(
                    new ProducerRecord<>(partition.topic(), partition.partition(), key.getBytes(UTF_8), value));
            if (answer.isDone()) {
                // Fails now, and not once for every piece that is left.
                topics.connection().await(answer);
            }
            sent.add(answer);
            piece.clear();
        }
    }

    private final class Unpacker implements ReadableByteChannel {
        private final ModelChunkRange parcel;
        private final TopicReader reader = new TopicReader(topics, List.of(partition));
        private final Deque<ByteBuffer> pieces = new ArrayDeque<>();
        private long next;

        Unpacker(ModelChunkRange parcel) {
            this.parcel = parcel;
            next = parcel.first();
            reader.seek(partition, next);
        }

        @Override
        public int read(ByteBuffer target) {
            byte[] key = parcel.key().getBytes(UTF_8);
            while (pieces.isEmpty() && next <= parcel.last()) {
                reader.readTo(Map.of(partition, ++next), KafkaConnection.PATIENCE, record -> {
                    if (Arrays.equals(record.key(), key) && record.value().length > 0) {
                        pieces.add(ByteBuffer.wrap(record.value()));
                    }
                });
            }
            if (pieces.isEmpty()) {
                return -1;
            }
            int count = transfer(pieces.getFirst(), target);
            pieces.removeIf(piece -> !piece.hasRemaining());
            return count;
        }

        @Override
        public boolean isOpen() {
            return true;
        }

        @Override
        public void close() {
            reader.close();
        }
    }

    private static int transfer(ByteBuffer from, ByteBuffer to) {
        int count = Math.min(from.remaining(), to.remaining());
        to.put(from.slice(from.position(), count));
        from.position(from.position() + count);
        return count;
    }
}
