package dev.weft.event.file.sheet;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.dhatim.fastexcel.reader.CellAddress;

/** Searches a sheet's XML for two kinds of tag, which is several times as fast as parsing it. Text cannot hold a bare {@code <}. */
final class SheetTags {
    private static final Pattern ISO_DATE_CELL = Pattern.compile("(<(?:\\w+:)?c\\s(?:[^<>]*\\s)?t=)[\"']d[\"']");
    private static final Pattern MERGE =
            Pattern.compile("<(?:\\w+:)?mergeCell\\s+ref=[\"']([A-Z]{1,3}\\d{1,7}):([A-Z]{1,3}\\d{1,7})[\"']");

    /** Both kinds of tag are far shorter. */
    private static final int LONGEST_TAG = 256;

    private SheetTags() {}

    /** Copies a sheet with its ISO date cells retyped as text, passes on its merged ranges, and says if it had such cells. */
    static boolean copy(InputStream in, OutputStream to, Consumer<MergedRows.Merge> merges) throws IOException {
        OutputStream out = new BufferedOutputStream(to);
        byte[] buffer = new byte[1 << 16];
        boolean retyped = false;
        int held = 0;
        for (boolean ended = false; !ended; ) {
            int size = held + in.readNBytes(buffer, held, buffer.length - held);
            ended = size < buffer.length;
            String text = new String(buffer, 0, size, StandardCharsets.ISO_8859_1);
            int lastTag = text.lastIndexOf('<');
            held = !ended && lastTag >= 0 && size - lastTag <= LONGEST_TAG ? size - lastTag : 0;
            String whole = text.substring(0, size - held);
            System.arraycopy(buffer, size - held, buffer, 0, held);
            if (whole.contains("mergeCell")) {
                MERGE.matcher(whole).results().forEach(range -> {
                    CellAddress first = new CellAddress(range.group(1));
                    merges.accept(new MergedRows.Merge(
                            first.getRow() + 1, new CellAddress(range.group(2)).getRow() + 1, first.getColumn()));
                });
            }
            if (whole.contains("t=\"d\"") || whole.contains("t='d'")) {
                Matcher cells = ISO_DATE_CELL.matcher(whole);
                retyped |= cells.find();
                whole = cells.replaceAll("$1\"str\"");
            }
            out.write(whole.getBytes(StandardCharsets.ISO_8859_1));
        }
        out.flush();
        return retyped;
    }
}
