package dev.weft.event.file.parquet;

import dev.weft.event.Timestamps;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.util.HexFormat;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import org.apache.parquet.column.values.ValuesReader;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Type;
import org.apache.parquet.io.api.Binary;

/** Spells a column's values as a CSV of the same table would, so that both pass through the same rules. */
final class ValueText {
    /** Stands for bytes that are not text. Half a surrogate pair, it is what no UTF-8 decodes to. */
    static final String NOT_TEXT = "\ud800";

    private static final long JULIAN_DAY_OF_1970 = 2_440_588;
    private static final int MAX_DECIMAL_BYTES = 32;
    private static final int MAX_SCALE = 100;

    /** Too long for any field, so cutting changes no verdict. A dictionary could otherwise give every row a megabyte. */
    private static final int LONGEST_KEPT = 1024;

    private final Type type;
    private final LogicalType logical;
    private final ConvertedType converted;
    private final int scale;
    private final char decimalMark;

    /** Older writers give only a converted type, and newer ones have types that only a logical type can say. */
    ValueText(SchemaElement element, char decimalMark) {
        this.type = element.getType();
        this.logical = element.isSetLogicalType() ? element.getLogicalType() : new LogicalType();
        this.converted = element.isSetConverted_type() ? element.getConverted_type() : ConvertedType.UTF8;
        this.scale = logical.isSetDECIMAL() ? logical.getDECIMAL().getScale() : element.getScale();
        this.decimalMark = decimalMark;
        ParquetFile.require(scale >= 0 && scale <= MAX_SCALE, "a decimal's scale is out of range");
    }

    /** Whether the values are text, in which no word stands for a missing value. */
    boolean isText() {
        return type == Type.BYTE_ARRAY && !isDecimal();
    }

    String next(ValuesReader values) {
        return switch (type) {
            case BOOLEAN -> String.valueOf(values.readBoolean());
            case INT32 -> whole(isUnsigned() ? Integer.toUnsignedLong(values.readInteger()) : values.readInteger());
            case INT64 -> whole(values.readLong());
            case FLOAT -> floating(values.readFloat());
            case DOUBLE -> floating(values.readDouble());
            case INT96 -> int96(values.readBytes().toByteBuffer().order(ByteOrder.LITTLE_ENDIAN));
            case BYTE_ARRAY, FIXED_LEN_BYTE_ARRAY -> bytes(values.readBytes());
        };
    }

    private String whole(long value) {
        if (logical.isSetTIMESTAMP()) {
            return instant(
                    toMillis(value, logical.getTIMESTAMP().getUnit()),
                    logical.getTIMESTAMP().isIsAdjustedToUTC());
        }
        if (logical.isSetTIME()) {
            return clock(toMillis(value, logical.getTIME().getUnit()));
        }
        if (logical.isSetDATE() || converted == ConvertedType.DATE) {
            return LocalDate.ofEpochDay(value).toString();
        }
        if (isDecimal()) {
            return decimal(BigInteger.valueOf(value));
        }
        return switch (converted) {
            case TIMESTAMP_MILLIS -> instant(value, true);
            case TIMESTAMP_MICROS -> instant(Math.floorDiv(value, 1000), true);
            case TIME_MILLIS -> clock(value);
            case TIME_MICROS -> clock(value / 1000);
            default -> isUnsigned() ? Long.toUnsignedString(value) : Long.toString(value);
        };
    }

    /** pandas keeps whole numbers as floating point once one is missing. Past the type's precision they are rounded ones. */
    private String floating(double value) {
        boolean single = type == Type.FLOAT;
        if (value == Math.rint(value) && Math.abs(value) < (single ? 0x1p24 : 0x1p53)) {
            return Long.toString((long) value);
        }
        String text = single ? Float.toString((float) value) : Double.toString(value);
        return text.replaceFirst("E(?=\\d)", "E+").replace('.', decimalMark);
    }

    private String bytes(Binary value) {
        if (value.length() > LONGEST_KEPT) {
            return new String(value.getBytesUnsafe(), 0, LONGEST_KEPT, StandardCharsets.UTF_8);
        }
        if (isDecimal()) {
            return value.length() > MAX_DECIMAL_BYTES ? NOT_TEXT : decimal(new BigInteger(value.getBytes()));
        }
        if (logical.isSetUUID()) {
            ByteBuffer bits = value.toByteBuffer().order(ByteOrder.BIG_ENDIAN);
            return new UUID(bits.getLong(), bits.getLong()).toString();
        }
        if (type == Type.FIXED_LEN_BYTE_ARRAY && !logical.isSetSTRING()) {
            return logical.isSetFLOAT16() ? NOT_TEXT : HexFormat.of().formatHex(value.getBytes());
        }
        String text = value.toStringUsingUTF8();
        try {
            return text.indexOf('\ufffd') < 0
                    ? text
                    : StandardCharsets.UTF_8
                            .newDecoder()
                            .decode(value.toByteBuffer())
                            .toString();
        } catch (CharacterCodingException notUtf8) {
            return NOT_TEXT;
        }
    }

    private String decimal(BigInteger unscaled) {
        return new BigDecimal(unscaled, scale)
                .stripTrailingZeros()
                .toPlainString()
                .replace('.', decimalMark);
    }

    private boolean isDecimal() {
        return logical.isSetDECIMAL() || converted == ConvertedType.DECIMAL;
    }

    private boolean isUnsigned() {
        return logical.isSetINTEGER()
                ? !logical.getINTEGER().isIsSigned()
                : converted == ConvertedType.UINT_32 || converted == ConvertedType.UINT_64;
    }

    /** Spark's and Hive's timestamp: nanoseconds of the day in UTC, then the Julian day. */
    private static String int96(ByteBuffer value) {
        long millisOfDay = TimeUnit.NANOSECONDS.toMillis(value.getLong());
        return instant(TimeUnit.DAYS.toMillis(value.getInt() - JULIAN_DAY_OF_1970) + millisOfDay, true);
    }

    private static long toMillis(long value, org.apache.parquet.format.TimeUnit unit) {
        return Math.floorDiv(value, unit.isSetNANOS() ? 1_000_000 : unit.isSetMICROS() ? 1000 : 1);
    }

    /** A local time is left without a zone, so that the user's applies. */
    private static String instant(long millis, boolean utc) {
        String text = Timestamps.format(millis);
        return utc ? text : text.substring(0, text.length() - 1);
    }

    private static String clock(long millis) {
        return DateTimeFormatter.ISO_LOCAL_TIME.format(
                LocalTime.MIDNIGHT.plusNanos(TimeUnit.MILLISECONDS.toNanos(millis)));
    }
}
