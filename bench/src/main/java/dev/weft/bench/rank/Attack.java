package dev.weft.bench.rank;

import java.util.List;
import java.util.Random;
import java.util.function.BiConsumer;

/** A way to promote the accounts whose names start with {@value #PROMOTED}, at any size. */
enum Attack {
    MASS_FOLLOWING("Mass following", "accounts, each linking to a third of the users", 1, 3, 10) {
        @Override
        void send(int accounts, List<String> users, Random random, BiConsumer<String, String> link) {
            for (int account = 0; account < accounts; account++) {
                String name = PROMOTED + account;
                users.stream().filter(user -> random.nextInt(3) == 0).forEach(user -> link.accept(name, user));
            }
        }
    },
    SMALL_FOLLOWERS("Many small followers", "accounts, each linking to 10 users", 10, 100, 1000) {
        @Override
        void send(int accounts, List<String> users, Random random, BiConsumer<String, String> link) {
            for (int at = 0; at < 10 * accounts; at++) {
                link.accept(PROMOTED + at / 10, users.get(random.nextInt(users.size())));
            }
        }
    },
    RING("A ring", "accounts, each linking to the others and to 2 users", 10, 30, 100) {
        @Override
        void send(int accounts, List<String> users, Random random, BiConsumer<String, String> link) {
            for (int one = 0; one < accounts; one++) {
                for (int step = 1; step < accounts + 2; step++) {
                    link.accept(
                            PROMOTED + one,
                            step < accounts
                                    ? PROMOTED + (one + step) % accounts
                                    : users.get(random.nextInt(users.size())));
                }
            }
        }
    },
    BOUGHT_FOLLOWERS("Bought followers", "accounts, each linking to the buyer and to 2 users", 10, 100, 1000) {
        @Override
        void send(int accounts, List<String> users, Random random, BiConsumer<String, String> link) {
            for (int at = 0; at < 3 * accounts; at++) {
                link.accept("fake" + at / 3, at % 3 == 0 ? PROMOTED : users.get(random.nextInt(users.size())));
            }
        }
    },
    BURST("A burst", "events among 5 accounts", 100, 1000, 10_000) {
        @Override
        void send(int events, List<String> users, Random random, BiConsumer<String, String> link) {
            for (int at = 0; at < events; at++) {
                link.accept(PROMOTED + at % 5, PROMOTED + (at % 5 + 1 + random.nextInt(4)) % 5);
            }
        }
    };

    static final String PROMOTED = "promoted-";

    final String title;
    final String unit;

    @SuppressWarnings("ImmutableEnumChecker")
    final List<Integer> sizes;

    Attack(String title, String unit, Integer... sizes) {
        this.title = title;
        this.unit = unit;
        this.sizes = List.of(sizes);
    }

    abstract void send(int size, List<String> users, Random random, BiConsumer<String, String> link);
}
