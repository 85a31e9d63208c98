package dev.weft.event.file.sheet;

import dev.weft.event.file.text.Decompressor;
import dev.weft.event.file.text.InputException;
import dev.weft.event.file.text.MemoryAllowance;
import dev.weft.event.file.text.TemporaryCopy;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;

/**
 * What a first pass over a workbook's zip finds. It unpacks everything, since the sizes that a zip declares may be false,
 * and does two things that the library does not: it lists merged cells, and it retypes ISO date cells as text.
 */
final class WorkbookParts {
    private static final Pattern CELL_ADDRESS = Pattern.compile("\\$?[A-Za-z]{1,3}\\$?\\d{1,7}");

    private final List<String> names = new ArrayList<>();
    private final Map<String, List<MergedRows.Merge>> mergesByFile = new HashMap<>();
    private final Map<String, String> filesBySheetId = new HashMap<>();
    private final MemoryAllowance memory = new MemoryAllowance("the workbook has more merged cells than fit in memory");
    private boolean hasIsoDates;

    private WorkbookParts() {}

    static WorkbookParts prepare(Path file, long maxBytes) throws IOException, XMLStreamException {
        WorkbookParts parts = new WorkbookParts();
        long packed = Files.size(file);
        Decompressor.Limit limit = new Decompressor.Limit(() -> packed, maxBytes);
        try (ZipFile zip = ZipFile.builder().setPath(file).get()) {
            for (ZipArchiveEntry part : Collections.list(zip.getEntries())) {
                try (InputStream in = limit.on(zip.getInputStream(part))) {
                    parts.scan(part.getName().toLowerCase(Locale.ROOT), in);
                }
            }
            for (ZipArchiveEntry part : Collections.list(zip.getEntries())) {
                if (parts.filesBySheetId.containsValue(fileName(part.getName().toLowerCase(Locale.ROOT)))) {
                    try (InputStream in = zip.getInputStream(part)) {
                        checkAddresses(in);
                    }
                }
            }
        }
        if (parts.names.stream().noneMatch(name -> name.endsWith("workbook.xml"))) {
            throw new InputException(
                    parts.names.contains("content.xml")
                            ? "this is an OpenDocument (ods) file. Save it as xlsx or CSV."
                            : "this is a zip archive but not an xlsx workbook. Unpack it, or save it as CSV.");
        }
        if (parts.hasIsoDates) {
            retypeDates(file);
        }
        return parts;
    }

    boolean hasStyles() {
        return names.stream().anyMatch(name -> name.endsWith("styles.xml"));
    }

    List<MergedRows.Merge> mergesIn(String sheetId) {
        return mergesByFile.getOrDefault(filesBySheetId.getOrDefault(sheetId, ""), List.of());
    }

    private void scan(String name, InputStream in) throws IOException, XMLStreamException {
        names.add(name);
        if (isSheet(name)) {
            List<MergedRows.Merge> merges = mergesByFile.computeIfAbsent(fileName(name), first -> new ArrayList<>());
            hasIsoDates |= SheetTags.copy(in, OutputStream.nullOutputStream(), range -> {
                memory.take("");
                merges.add(range);
            });
        } else if (name.endsWith("workbook.xml.rels")) {
            readRelationships(in);
        } else if (in.transferTo(OutputStream.nullOutputStream()) > MemoryAllowance.BYTES && name.contains("strings")) {
            throw new InputException("the workbook has more text than fits in memory. Save it as CSV.");
        }
    }

    /** The library makes room for every column up to a cell's, however far out its address says that is. */
    private static void checkAddresses(InputStream in) {
        try {
            XMLStreamReader xml = openXml(in);
            while (xml.hasNext()) {
                if (xml.next() == XMLStreamReader.START_ELEMENT
                        && xml.getLocalName().equals("c")) {
                    String address = xml.getAttributeValue(null, "r");
                    if (address != null && !CELL_ADDRESS.matcher(address).matches()) {
                        throw XlsxWorkbook.damaged(new IOException("a cell's address is out of range"));
                    }
                }
            }
        } catch (XMLStreamException notXml) {
            // If this part is read as a sheet, the library stops at the same place.
        }
    }

    private static XMLStreamReader openXml(InputStream in) throws XMLStreamException {
        XMLInputFactory factory = XMLInputFactory.newFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        return factory.createXMLStreamReader(in);
    }

    private void readRelationships(InputStream in) throws XMLStreamException {
        XMLStreamReader xml = openXml(in);
        while (xml.hasNext()) {
            if (xml.next() == XMLStreamReader.START_ELEMENT
                    && xml.getLocalName().equals("Relationship")) {
                String target = String.valueOf(xml.getAttributeValue(null, "Target"));
                filesBySheetId.put(xml.getAttributeValue(null, "Id"), fileName(target.toLowerCase(Locale.ROOT)));
            }
        }
    }

    private static void retypeDates(Path file) throws IOException {
        try (TemporaryCopy retyped = TemporaryCopy.empty()) {
            try (ZipFile zip = ZipFile.builder().setPath(file).get();
                    ZipOutputStream out =
                            new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(retyped.path())))) {
                out.setLevel(Deflater.BEST_SPEED);
                for (ZipArchiveEntry part : Collections.list(zip.getEntries())) {
                    out.putNextEntry(new ZipEntry(part.getName()));
                    try (InputStream in = zip.getInputStream(part)) {
                        if (isSheet(part.getName().toLowerCase(Locale.ROOT))) {
                            SheetTags.copy(in, out, alreadyListed -> {});
                        } else {
                            in.transferTo(out);
                        }
                    }
                }
            }
            Files.move(retyped.path(), file, StandardCopyOption.REPLACE_EXISTING);
        }
    }

    private static boolean isSheet(String name) {
        return name.contains("sheet") && name.endsWith(".xml");
    }

    private static String fileName(String path) {
        return path.substring(path.lastIndexOf('/') + 1);
    }
}
