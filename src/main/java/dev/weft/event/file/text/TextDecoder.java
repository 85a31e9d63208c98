package dev.weft.event.file.text;

import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/**
 * A file's bytes as text. Unless the file or the user names the encoding, it is decided at the first byte beyond ASCII,
 * however far in that is. Bytes that do not fit are refused by line, never replaced.
 */
public final class TextDecoder extends Reader {
    private static final int WINDOW = 1 << 16;

    private final InputStream in;
    private final InferenceNotes notes;
    private final ByteBuffer bytes = ByteBuffer.allocate(WINDOW).flip();
    private final CharBuffer text = CharBuffer.allocate(WINDOW).flip();
    private final LineCounter lines = new LineCounter();
    private CharsetDecoder decoder = StandardCharsets.US_ASCII.newDecoder();
    private boolean decided;
    private boolean ended;

    public TextDecoder(InputStream in, @Nullable Charset given, InferenceNotes notes) throws IOException {
        this.in = in;
        this.notes = notes;
        fill();
        Charset charset = EncodingDetector.declared(bytes).orElse(given);
        if (charset != null) {
            decide(charset);
        }
    }

    public LineCounter lines() {
        return lines;
    }

    @Override
    public int read(char[] into, int offset, int length) throws IOException {
        if (!text.hasRemaining() && !decodeMore()) {
            return -1;
        }
        int count = Math.min(length, text.remaining());
        text.get(into, offset, count);
        return count;
    }

    private boolean decodeMore() throws IOException {
        text.clear();
        while (text.position() == 0 && (bytes.hasRemaining() || !ended)) {
            fill();
            CoderResult result = decoder.decode(bytes, text, ended);
            // The good text before a bad byte goes out first, so that the line count is right when its turn comes.
            if (result.isError() && text.position() == 0) {
                if (decided) {
                    throw refusal("is not valid " + decoder.charset().name());
                }
                decide(EncodingDetector.guess(bytes).orElseThrow(() -> refusal("is neither UTF-8 nor Windows-1252")));
            }
        }
        text.flip();
        lines.count(text.array(), text.limit());
        return text.hasRemaining();
    }

    private void fill() throws IOException {
        if (!ended) {
            bytes.compact();
            int read = in.readNBytes(bytes.array(), bytes.position(), bytes.remaining());
            ended = read < bytes.remaining();
            bytes.position(bytes.position() + read).flip();
        }
    }

    private void decide(Charset charset) {
        decoder = charset.newDecoder();
        decided = true;
        notes.add(charset.name());
    }

    private InputException refusal(String why) {
        return new InputException("line " + lines.current() + ": the text " + why + ". Save the file as UTF-8, or name"
                + " its encoding, as in --encoding windows-1251 or --encoding shift_jis.");
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
