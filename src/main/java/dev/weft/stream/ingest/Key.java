package dev.weft.stream.ingest;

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
 * PAIR      length user  kind  length other  relation    a {@link History}
 * STANDING  user                                         a {@link Standing}, on every partition
 * PRESENT   user                                         the key of one live cell from or to the user
 * SEEN      16 bytes of SHA-256(source, id)              when an event with that id came
 * </pre>
 *
 * Lengths go first because an id may hold any byte, so no byte can end one. One user's entries lie side by side, by
 * kind. The inbound store has only pairs, with the target as {@code user}.
 *
 * @param relation empty for a kind that covers all relations
 */
record Key(String user, Kind kind, String other, String relation) {
    static final byte PAIR = 1;
    static final byte STANDING = 2;
    static final byte PRESENT = 3;
    static final byte SEEN = 4;

    private static final int USER_AT = 1 + Short.BYTES;
    private static final int DIGEST_BYTES = 16;

    /** In the order of their codes, which puts the few entries that a query needs in full before the many cells. */
    enum Kind {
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

    static Key of(byte[] key) {
        int kindAt = USER_AT + length(key, 1);
        int otherAt = kindAt + 1 + Short.BYTES;
        int relationAt = otherAt + length(key, kindAt + 1);
        return new Key(
                text(key, USER_AT, kindAt),
                kindOf(key),
                text(key, otherAt, relationAt),
                text(key, relationAt, key.length));
    }

    static Kind kindOf(byte[] key) {
        return Kind.BY_CODE[key[USER_AT + length(key, 1)] - 1];
    }

    byte[] bytes() {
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
    Key flipped() {
        return new Key(/* user= */ other, kind, /* other= */ user, relation);
    }

    Key as(Kind newKind) {
        return new Key(user, newKind, other, relation);
    }

    /** Sorts just before the user's entries of this kind. */
    static byte[] start(String user, Kind kind) {
        return new Key(user, kind, "", "").bytes();
    }

    /** Sorts just after all the user's entries. */
    static byte[] end(String user) {
        byte[] key = start(user, Kind.CELL);
        key[key.length - Short.BYTES - 1]++;
        return key;
    }

    /** The key of what is kept about one user: {@link #STANDING} or {@link #PRESENT}. */
    static byte[] about(byte space, String user) {
        byte[] id = user.getBytes(UTF_8);
        return ByteBuffer.allocate(1 + id.length).put(space).put(id).array();
    }

    /** The user of a key that {@link #about} made. */
    static String subject(byte[] key) {
        return text(key, 1, key.length);
    }

    /** A digest, so that an erased user's id does not linger here. */
    static byte[] seen(Event event, String id) {
        try {
            byte[] digest =
                    MessageDigest.getInstance("SHA-256").digest(new Key(event.source(), Kind.CELL, id, "").bytes());
            return ByteBuffer.allocate(1 + DIGEST_BYTES)
                    .put(SEEN)
                    .put(digest, 0, DIGEST_BYTES)
                    .array();
        } catch (NoSuchAlgorithmException everyJvmHasIt) {
            throw new IllegalStateException(everyJvmHasIt);
        }
    }

    /** The user's partition: the one that Kafka's Java producer picks for a record keyed by their id. */
    static int home(String user, int partitions) {
        return Utils.toPositive(Utils.murmur2(user.getBytes(UTF_8))) % partitions;
    }

    /** The partition of a pair's {@code user}. */
    static int home(byte[] key, int partitions) {
        return home(text(key, USER_AT, USER_AT + length(key, 1)), partitions);
    }

    private static int length(byte[] key, int at) {
        return (key[at] & 0xFF) << 8 | (key[at + 1] & 0xFF);
    }

    private static String text(byte[] key, int from, int to) {
        return new String(key, from, to - from, UTF_8);
    }
}
