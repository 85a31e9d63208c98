package dev.weft.stream.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weft.event.Event;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import org.apache.kafka.common.utils.Utils;

/**
 * The name of an entry about a pair of users, and the layout of every key in the stores.
 *
 * <pre>
 * PAIR      length user  kind  length other  relation    a {@link dev.weft.state.CellHistory}
 * STANDING  user                                         a {@link dev.weft.state.UserStatus}, on every partition
 * PRESENT   user                                         the key of one live cell from or to the user
 * SEEN      16 bytes of SHA-256(source, id)              when an event with that id came
 * </pre>
 *
 * Lengths go first because an id may hold any byte, so no byte can end one. One user's entries lie side by side, by
 * kind. The inbound store has only pairs, with the target as {@code user}.
 *
 * @param relation empty for a kind that covers all relations
 */
public record StoreKey(String user, Kind kind, String other, String relation) {
    public static final byte PAIR = 1;
    public static final byte STANDING = 2;
    public static final byte PRESENT = 3;
    public static final byte SEEN = 4;

    private static final int USER_AT = 1 + Short.BYTES;
    private static final int DIGEST_BYTES = 16;

    /** In the order of their codes, which puts the few entries that a query needs in full before the many cells. */
    public enum Kind {
        /** Repeats the tombstone of a removed cell, where a scan finds it without passing a hub's live ones. */
        QUIET(1),
        DISMISS(2),
        BLOCK(3),
        CELL(4);

        private static final Kind[] BY_CODE = values();

        final byte code;

        Kind(int code) {
            this.code = (byte) code;
        }
    }

    public static StoreKey of(byte[] key) {
        int kindAt = USER_AT + length(key, 1);
        int otherAt = kindAt + 1 + Short.BYTES;
        int relationAt = otherAt + length(key, kindAt + 1);
        return new StoreKey(
                text(key, USER_AT, kindAt),
                kindOf(key),
                text(key, otherAt, relationAt),
                text(key, relationAt, key.length));
    }

    public static Kind kindOf(byte[] key) {
        return Kind.BY_CODE[key[USER_AT + length(key, 1)] - 1];
    }

    public byte[] bytes() {
        byte[] first = user.getBytes(UTF_8);
        byte[] second = other.getBytes(UTF_8);
        byte[] name = relation.getBytes(UTF_8);
        return ByteBuffer.allocate(2 * USER_AT + first.length + second.length + name.length)
                .put(PAIR)
                .putShort((short) first.length)
                .put(first)
                .put(kind.code)
                .putShort((short) second.length)
                .put(second)
                .put(name)
                .array();
    }

    /** The same entry, as the other user's partition files it. */
    public StoreKey flipped() {
        return new StoreKey(/* user= */ other, kind, /* other= */ user, relation);
    }

    public StoreKey as(Kind newKind) {
        return new StoreKey(user, newKind, other, relation);
    }

    /** Sorts just before the user's entries of this kind. */
    public static byte[] start(String user, Kind kind) {
        return new StoreKey(user, kind, "", "").bytes();
    }

    /** Sorts just after all the user's entries. */
    public static byte[] end(String user) {
        byte[] key = start(user, Kind.CELL);
        key[key.length - Short.BYTES - 1]++;
        return key;
    }

    /** The key of what is kept about one user: {@link #STANDING} or {@link #PRESENT}. */
    public static byte[] about(byte space, String user) {
        byte[] id = user.getBytes(UTF_8);
        return ByteBuffer.allocate(1 + id.length).put(space).put(id).array();
    }

    /** The user of a key that {@link #about} made. */
    public static String subject(byte[] key) {
        return text(key, 1, key.length);
    }

    /** A digest, so that an erased user's id does not linger here. */
    public static byte[] seen(Event event, String id) {
        try {
            byte[] digest = MessageDigest.getInstance("SHA-256")
                    .digest(new StoreKey(event.source(), Kind.CELL, id, "").bytes());
            return ByteBuffer.allocate(1 + DIGEST_BYTES)
                    .put(SEEN)
                    .put(digest, 0, DIGEST_BYTES)
                    .array();
        } catch (NoSuchAlgorithmException everyJvmHasIt) {
            throw new IllegalStateException(everyJvmHasIt);
        }
    }

    /** The user's partition: the one that Kafka's Java producer picks for a record keyed by their id. */
    public static int home(String user, int partitions) {
        return Utils.toPositive(Utils.murmur2(user.getBytes(UTF_8))) % partitions;
    }

    /** The partition of a pair's {@code user}. */
    public static int home(byte[] key, int partitions) {
        return home(text(key, USER_AT, USER_AT + length(key, 1)), partitions);
    }

    private static int length(byte[] key, int at) {
        return (key[at] & 0xFF) << 8 | (key[at + 1] & 0xFF);
    }

    private static String text(byte[] key, int from, int to) {
        return new String(key, from, to - from, UTF_8);
    }
}
