package dev.weft.rank.graph;

import java.util.Arrays;

/** Gives each user whom a walk reaches the next place, from 0, so that what is known of them fits in dense arrays. */
final class UserPlaces {
    /** One more than a user's place, or 0 where free. */
    private final char[] slots;

    /** How many of the slots a hash may choose among, as a power of 2. */
    private final int hashBits;

    /** Whether each user's number is their slot. Otherwise slots are found by open addressing. */
    private boolean direct;

    private int[] users = new int[256];
    private int size;

    /** A walk may reach no more than half of 2 to this power, which is at most 16. */
    UserPlaces(int hashBits) {
        this(hashBits, 0);
    }

    /** The same with a slot for each of so many users, which spares a graph that is no larger every search. */
    UserPlaces(int hashBits, int directUsers) {
        this.hashBits = hashBits;
        slots = new char[Math.max(1 << hashBits, directUsers)];
    }

    int size() {
        return size;
    }

    int user(int place) {
        return users[place];
    }

    /** The user's place, or −1 if they have none. */
    int find(int user) {
        return direct && user >= slots.length ? -1 : slots[slot(user)] - 1;
    }

    /** The user's place, which is the last one if they had none. That is a toss-up, so it is not left to a branch. */
    int add(int user) {
        if (size == users.length) {
            users = Arrays.copyOf(users, 2 * size);
        }
        int slot = slot(user);
        int known = slots[slot];
        int isNew = (known - 1) >>> (Integer.SIZE - 1);
        users[size] = user;
        size += isNew;
        int number = known + isNew * size;
        slots[slot] = (char) number;
        return number - 1;
    }

    private int slot(int user) {
        if (direct) {
            return user;
        }
        int slot = (user * 0x9E3779B9) >>> (Integer.SIZE - hashBits);
        while (slots[slot] != 0 && users[slots[slot] - 1] != user) {
            slot = (slot + 1) & ((1 << hashBits) - 1);
        }
        return slot;
    }

    /** Forgets everyone, for a walk among so many users. */
    void clear(int allUsers) {
        if (direct) {
            for (int place = 0; place < size; place++) {
                slots[users[place]] = 0;
            }
        } else {
            Arrays.fill(slots, 0, 1 << hashBits, (char) 0);
        }
        size = 0;
        direct = allUsers <= slots.length;
    }
}
