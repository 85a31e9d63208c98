package dev.weft.event.file.text;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import org.apache.commons.io.ByteOrderMark;

/** Tells a text's encoding from its bytes. */
final class EncodingDetector {
    private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");

    /** UTF-32LE's mark starts with UTF-16LE's, so it comes first. */
    private static final List<ByteOrderMark> MARKS = List.of(
            ByteOrderMark.UTF_32LE,
            ByteOrderMark.UTF_32BE,
            ByteOrderMark.UTF_16LE,
            ByteOrderMark.UTF_16BE,
            ByteOrderMark.UTF_8);

    private static final String USUAL_SIGNS = "€…‘’“”–—«»°£§·¿¡©®™\u00a0ºª´";
    private static final int WIDE_BYTES_TRIED = 512;

    private EncodingDetector() {}

    /** The encoding that a file's first bytes declare by a mark, which is consumed, or betray by their zeros. */
    static Optional<Charset> declared(ByteBuffer start) {
        for (ByteOrderMark mark : MARKS) {
            if (start.remaining() >= mark.length()
                    && start.slice(0, mark.length()).equals(ByteBuffer.wrap(mark.getBytes()))) {
                start.position(mark.length());
                return Optional.of(Charset.forName(mark.getCharsetName()));
            }
        }
        int pairs = Math.min(start.remaining(), WIDE_BYTES_TRIED) / 2;
        int[] zeros = new int[2];
        for (int at = 0; at < 2 * pairs; at++) {
            zeros[at % 2] += start.get(at) == 0 ? 1 : 0;
        }
        if (2 * zeros[0] > pairs == 2 * zeros[1] > pairs) {
            return Optional.empty();
        }
        return Optional.of(zeros[0] > zeros[1] ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE);
    }

    /**
     * The encoding of bytes that are not all ASCII: UTF-8 if any of them form one of its characters, since others hardly
     * ever do; Windows-1252 if that gives Western words; otherwise there is no telling.
     */
    static Optional<Charset> guess(ByteBuffer window) {
        CharsetDecoder utf8 = StandardCharsets.UTF_8.newDecoder();
        ByteBuffer bytes = window.duplicate();
        CharBuffer text = CharBuffer.allocate(bytes.remaining());
        int broken = 0;
        for (CoderResult result = utf8.decode(bytes, text, true); result.isError(); ) {
            broken++;
            bytes.position(bytes.position() + result.length());
            result = utf8.decode(bytes, text, true);
        }
        if (text.flip().chars().filter(c -> c >= 0x80).count() >= broken) {
            return Optional.of(StandardCharsets.UTF_8);
        }
        return isWestern(WINDOWS_1252.decode(window.duplicate())) ? Optional.of(WINDOWS_1252) : Optional.empty();
    }

    /** Western words have an accent here and there. Other scripts come out as runs of accents, or as odd signs. */
    private static boolean isWestern(CharBuffer text) {
        int accents = 0;
        int odd = 0;
        int run = 0;
        while (text.hasRemaining()) {
            char c = text.get();
            run = c < 0x80 ? 0 : run + 1;
            if (c >= 0x80) {
                accents++;
                boolean usual = (Character.isLetter(c) && c != 'ƒ' && c != 'ˆ') || USUAL_SIGNS.indexOf(c) >= 0;
                odd += run > 2 || !usual ? 1 : 0;
            }
        }
        return 10 * odd <= accents;
    }
}
