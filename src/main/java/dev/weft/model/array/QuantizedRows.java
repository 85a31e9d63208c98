package dev.weft.model.array;

import dev.weft.kernel.Matrix;
import java.util.Arrays;
import java.util.stream.LongStream;

/**
 * A matrix in one signed byte an entry. Sections: {@code bytes}, eight entries to a word and row after row; {@code
 * scales}, for each row the float that its bytes are multiples of.
 */
public final class QuantizedRows {
    private static final int LARGEST = Byte.MAX_VALUE;

    private final PackedArray bytes;
    private final PackedArray scales;
    private final int words;

    /** The width is a multiple of 8. */
    public QuantizedRows(Sections in, long rows, int width) {
        words = width / Long.BYTES;
        bytes = in.get("bytes", rows * words);
        scales = in.get("scales", rows);
        if (bytes.bits() != Long.SIZE) {
            throw new IllegalArgumentException("its rows are not whole words");
        }
    }

    /** Zeros, for {@link #write} to fill. */
    public static QuantizedRows allocate(Sections out, long rows, int width) {
        out.put("bytes", PackedArray.zeros(rows * (width / Long.BYTES), Long.SIZE));
        out.put("scales", PackedArray.zeros(rows, Float.SIZE));
        return new QuantizedRows(out, rows, width);
    }

    /** Stores a matrix's rows from row {@code first} on, and rounds them in place to what was stored. */
    public void write(long first, Matrix rows) {
        float[] values = rows.data();
        try (PackedArray.Writer byteWriter = bytes.writer(first * words);
                PackedArray.Writer scaleWriter = scales.writer(first)) {
            for (int row = 0; row < rows.rows(); row++) {
                int at = rows.index(row, 0);
                int largest = 0;
                for (int column = 0; column < rows.columns(); column++) {
                    largest = Math.max(largest, Float.floatToRawIntBits(values[at + column]) & Integer.MAX_VALUE);
                }
                // Products of smaller numbers would be subnormal, and very slow.
                float scale = Float.intBitsToFloat(largest) < 1e-15f ? 0 : Float.intBitsToFloat(largest) / LARGEST;
                float inverse = scale == 0 ? 0 : 1 / scale;
                scaleWriter.add(Integer.toUnsignedLong(Float.floatToRawIntBits(scale)));
                for (int word = 0; word < words; word++) {
                    long packed = 0;
                    for (int shift = 0; shift < Long.SIZE; shift += Byte.SIZE, at++) {
                        int level = (int) (values[at] * inverse + 128.5f) - 128;
                        packed |= (level & 0xFFL) << shift;
                        values[at] = level * scale;
                    }
                    byteWriter.add(packed);
                }
            }
        }
    }

    public boolean isFinite() {
        return LongStream.range(0, scales.length()).allMatch(row -> Float.isFinite(scales.getFloat(row)));
    }

    /** Overwrites the floats from {@code at} on with a row. */
    public void read(long row, float[] out, int at) {
        Arrays.fill(out, at, at + words * Long.BYTES, 0);
        add(row, 1, out, at);
    }

    /** Adds a multiple of a row to the floats from {@code at} on. */
    public void add(long row, float weight, float[] out, int at) {
        float scale = weight * scales.getFloat(row);
        for (int word = 0, to = at; word < words; word++, to += Long.BYTES) {
            long packed = bytes.word(row * words + word);
            for (int place = 0; place < Long.BYTES; place++) {
                out[to + place] += scale * (byte) (packed >>> (place * Byte.SIZE));
            }
        }
    }
}
