package dev.weft.event.file.parquet;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Type;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type.Repetition;

/**
 * A column as a user sees it. A struct's fields are columns of their own, named like {@code sender.id}; a list or a map
 * is one column, which cannot be read.
 *
 * @param chunk its place among a row group's chunks
 * @param definedLevel the definition level of a value that is not null
 */
record ParquetColumn(String name, SchemaElement element, int chunk, int definedLevel, boolean repeated) {
    private static final int MAX_DEPTH = 64;
    private static final int LONGEST_NAME = 200;

    static List<ParquetColumn> of(List<SchemaElement> schema) {
        Flattening flattening = new Flattening(schema.iterator());
        flattening.addChildren(flattening.elements.next(), "", 0, 0);
        return flattening.columns;
    }

    ColumnDescriptor descriptor() {
        PrimitiveTypeName type = element.getType() == Type.BYTE_ARRAY
                ? PrimitiveTypeName.BINARY
                : PrimitiveTypeName.valueOf(element.getType().name());
        return new ColumnDescriptor(
                new String[] {name},
                new PrimitiveType(Repetition.OPTIONAL, type, element.getType_length(), name),
                0,
                definedLevel);
    }

    /** The schema lists its tree depth first. */
    private static final class Flattening {
        private final Iterator<SchemaElement> elements;
        private final List<ParquetColumn> columns = new ArrayList<>();
        private int chunks;

        Flattening(Iterator<SchemaElement> elements) {
            this.elements = elements;
        }

        void addChildren(SchemaElement group, String prefix, int groupLevel, int depth) {
            ParquetFile.require(depth < MAX_DEPTH, "its schema nests too deep");
            for (int child = 0; child < group.getNum_children(); child++) {
                SchemaElement element = elements.next();
                String path = prefix + element.getName();
                String name = path.substring(0, Math.min(path.length(), LONGEST_NAME));
                int level = groupLevel + (element.getRepetition_type() == FieldRepetitionType.REQUIRED ? 0 : 1);
                int before = columns.size();
                if (element.getNum_children() > 0 || !element.isSetType()) {
                    addChildren(element, name + ".", level, depth + 1);
                } else {
                    columns.add(new ParquetColumn(name, element, chunks++, level, false));
                }
                if (element.getRepetition_type() == FieldRepetitionType.REPEATED) {
                    columns.subList(before, columns.size()).clear();
                    boolean wrapped = depth > 0 && group.getNum_children() == 1;
                    String shown = wrapped ? prefix.substring(0, prefix.length() - 1) : name;
                    columns.add(new ParquetColumn(shown, element, -1, level, true));
                }
            }
        }
    }
}
