package dev.weft.model.io;

import dev.weft.model.BlendWeights;
import dev.weft.model.FittedTensor;
import dev.weft.model.IndexedLinks;
import dev.weft.model.Model;
import dev.weft.model.ModelLineage;
import dev.weft.model.ModelSummary;
import dev.weft.model.ValueRanges;
import dev.weft.model.array.PackedArray;
import dev.weft.model.array.Sections;
import dev.weft.model.array.Words;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What follows the summary in a model of format 2:
 *
 * <pre>
 * int, bytes   the length of the {@link Directory}, and it as JSON
 * int          a checksum
 * bytes        zeros, up to a multiple of 8 from the file's start
 * longs        each section's words, as {@link PackedArray} lays them out, in the directory's order
 * int          a checksum
 * </pre>
 *
 * The sections under {@code links} are described by {@link IndexedLinks}, and those under {@code tensor} by {@link
 * FittedTensor}. A section's offset is the sum of the sizes before it, in 64 bits.
 */
final class Format2 {
    private record Directory(
            @Nullable BlendWeights blend,
            ModelLineage lineage,
            IndexedLinks.Context context,
            ValueRanges ranges,
            List<Section> sections) {
        Directory {
            if (Stream.of(lineage, context, ranges, sections).anyMatch(Objects::isNull)) {
                throw new IllegalArgumentException("a part is missing");
            }
        }
    }

    private record Section(String name, long length, int bits) {
        Section {
            if (name == null || length < 0 || length > 1L << 48 || bits < 1 || bits > Long.SIZE) {
                throw new IllegalArgumentException("a section has no possible size");
            }
        }

        long words() {
            return PackedArray.wordCount(length, bits);
        }
    }

    private Format2() {}

    static void write(Model model, ArrayOutput out) throws IOException {
        Sections all = new Sections();
        all.in("links").putAll(model.links().sections());
        all.in("tensor").putAll(model.tensor().sections());
        List<Section> sections = new ArrayList<>();
        all.all().forEach((name, array) -> sections.add(new Section(name, array.length(), array.bits())));
        out.bytes(ModelJson.write(new Directory(
                model.blend(),
                model.lineage(),
                model.links().context(),
                model.tensor().ranges(),
                sections)));
        out.checksum();
        out.alignToWord();
        for (Section section : sections) {
            out.words(all.get(section.name), section.words());
        }
        out.checksum();
    }

    /** Checks every byte. The arrays are views of the mapped file if there is one, and are otherwise read into the heap. */
    static Model read(ArrayInput in, ModelSummary summary, @Nullable MappedFile mapped) throws IOException {
        byte[] json = in.bytes();
        in.checksum();
        Directory directory = ModelJson.parse(json, Directory.class);
        if (mapped == null) {
            in.requireRoomInHeap();
        }
        in.skip(-in.position() & (Long.BYTES - 1));
        Sections all = new Sections();
        for (Section section : directory.sections) {
            if (mapped == null) {
                all.put(
                        section.name,
                        new PackedArray(new Words.OnHeap(in.words(section.words())), 0, section.length, section.bits));
            } else {
                all.put(
                        section.name,
                        new PackedArray(mapped, in.position() / Long.BYTES, section.length, section.bits));
                in.skip(section.words() * Long.BYTES);
            }
        }
        in.checksum();
        in.requireEnd();
        IndexedLinks links = new IndexedLinks(all.in("links"), directory.context);
        FittedTensor tensor = FittedTensor.open(all.in("tensor"), links.graph().ties(), directory.ranges);
        Model model = new Model(summary, links, tensor, directory.blend, directory.lineage);
        ModelChecker.check(model);
        return model;
    }
}
