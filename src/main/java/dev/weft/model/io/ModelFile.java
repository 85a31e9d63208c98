package dev.weft.model.io;

import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.weft.model.AgeScale;
import dev.weft.model.BlendWeights;
import dev.weft.model.DegreeSums;
import dev.weft.model.IdDictionary;
import dev.weft.model.LinkGraph;
import dev.weft.model.Model;
import dev.weft.model.ModelLineage;
import dev.weft.model.ModelSummary;
import dev.weft.nort.Factor;
import dev.weft.nort.Factorization;
import dev.weft.state.Exclusions;
import java.io.CharConversionException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.WritableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes models. A file is little-endian, and every array in it is its length followed by its items:
 *
 * <pre>
 * "WEFTMODL", the format's version
 * the summary as JSON, a checksum
 * the other small parts as JSON
 * users, relations, the graph, the timeline, the margins, each factor, a checksum
 * </pre>
 *
 * A checksum is the CRC-32C of everything before it. Reading throws {@link ModelFileException} for bytes that are not a
 * whole and sound model, and never allocates much more than the size it was told.
 */
public final class ModelFile {
    static final int FORMAT = 1;

    /** "WEFTMODL", as two little-endian ints. */
    private static final int[] MAGIC = {0x54464557, 0x4C444F4D};

    private static final JsonMapper JSON = JsonMapper.builder()
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .defaultSetterInfo(JsonSetter.Value.forContentNulls(Nulls.FAIL))
            .build();

    private record SmallParts(
            @Nullable BlendWeights blend, Exclusions exclusions, ModelLineage lineage, double offset, int modes) {}

    private ModelFile() {}

    /** Writes beside the file, flushes to disk and renames, so that the file is never seen half written. */
    public static void write(Model model, Path file) throws IOException {
        Path draft = file.resolveSibling("." + UUID.randomUUID() + ".tmp");
        try {
            try (FileChannel out = FileChannel.open(draft, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
                write(model, new IncrementalSyncChannel(out));
                out.force(true);
            }
            Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(draft);
        }
    }

    /** Leaves the channel open. */
    public static void write(Model model, WritableByteChannel channel) throws IOException {
        ArrayOutput out = new ArrayOutput(channel);
        out.integer(MAGIC[0]);
        out.integer(MAGIC[1]);
        out.integer(FORMAT);
        out.bytes(JSON.writeValueAsBytes(model.summary()));
        out.checksum();
        List<Factor> factors = model.factors().factors();
        out.bytes(JSON.writeValueAsBytes(new SmallParts(
                model.blend(),
                model.exclusions(),
                model.lineage(),
                model.factors().offset(),
                factors.size())));
        out.texts(model.users().all());
        out.texts(model.relations().all());
        out.ints(model.graph().starts);
        out.longs(model.graph().keys);
        out.longs(model.graph().payloads);
        out.longs(model.timeline().times);
        out.floats(model.timeline().ages);
        out.floats(model.margins().rows());
        out.floats(model.margins().columns());
        for (Factor factor : factors) {
            out.floats(factor.left());
            out.floats(factor.right());
            out.longs(bits(factor.singularValues()));
            out.longs(bits(factor.shrunkValues()));
        }
        out.checksum();
    }

    public static Model read(Path file) throws IOException {
        try (FileChannel in = FileChannel.open(file)) {
            return read(in, in.size());
        } catch (ModelFileException e) {
            throw e.in(file);
        }
    }

    /** Reads a model of exactly {@code size} bytes, and leaves the channel open. */
    public static Model read(ReadableByteChannel channel, long size) throws IOException {
        ArrayInput in = new ArrayInput(channel, size);
        ModelSummary summary = summary(in);
        if (size > Runtime.getRuntime().maxMemory()) {
            throw new ModelFileException("the model takes " + (size >> 20) + " MiB and the heap has only "
                    + (Runtime.getRuntime().maxMemory() >> 20) + ": raise -Xmx, or train at a lower rank");
        }
        try {
            Model model = rest(in, summary);
            in.checksum();
            in.requireEnd();
            return model;
        } catch (IllegalArgumentException e) {
            throw ModelFileException.damaged(String.valueOf(e.getMessage()));
        }
    }

    /** Reads and checks only the start of the file. */
    public static ModelSummary readSummary(Path file) throws IOException {
        try (FileChannel in = FileChannel.open(file)) {
            return summary(new ArrayInput(in, in.size()));
        } catch (ModelFileException e) {
            throw e.in(file);
        }
    }

    private static ModelSummary summary(ArrayInput in) throws IOException {
        if (in.remaining() < 3 * Integer.BYTES || in.integer() != MAGIC[0] || in.integer() != MAGIC[1]) {
            throw new ModelFileException("this is not a Weft model: make one with `weft train`");
        }
        int format = in.integer();
        if (format != FORMAT) {
            throw format < FORMAT
                    ? ModelFileException.damaged("there is no format version " + format)
                    : new ModelFileException("the model has format version " + format
                            + ", and this release reads up to version " + FORMAT + ": upgrade Weft, or train again");
        }
        byte[] json = in.bytes();
        in.checksum();
        return parse(json, ModelSummary.class);
    }

    private static Model rest(ArrayInput in, ModelSummary summary) throws IOException {
        SmallParts small = parse(in.bytes(), SmallParts.class);
        if (small.exclusions == null || small.lineage == null) {
            throw ModelFileException.damaged("a part is missing");
        }
        IdDictionary users = new IdDictionary(in.texts());
        IdDictionary relations = new IdDictionary(in.texts());
        LinkGraph graph = new LinkGraph(relations.size(), in.ints(), in.longs(), in.longs());
        graph.validate();
        AgeScale timeline = new AgeScale(in.longs(), in.floats());
        DegreeSums margins = new DegreeSums(in.floats(), in.floats());
        List<Factor> modes = new ArrayList<>();
        for (int axis = 0; axis < small.modes; axis++) {
            modes.add(new Factor(axis, in.floats(), in.floats(), doubles(in.longs()), doubles(in.longs())));
        }
        Factorization factors = new Factorization(Model.shape(graph), small.offset, modes);
        return new Model(
                summary,
                users,
                relations,
                graph,
                timeline,
                factors,
                margins,
                small.blend,
                small.exclusions,
                small.lineage);
    }

    private static <T> T parse(byte[] json, Class<T> type) throws IOException {
        T value;
        try {
            value = JSON.readValue(json, type);
        } catch (JacksonException | CharConversionException e) {
            throw ModelFileException.damaged("its description is not readable");
        }
        if (value == null) {
            throw ModelFileException.damaged("its description is missing");
        }
        return value;
    }

    private static long[] bits(double[] values) {
        return Arrays.stream(values).mapToLong(Double::doubleToLongBits).toArray();
    }

    private static double[] doubles(long[] bits) {
        return Arrays.stream(bits).mapToDouble(Double::longBitsToDouble).toArray();
    }
}
