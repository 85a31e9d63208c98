package dev.weft.rank.graph;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class UserPlacesTest {
    /** A graph of 2,000 users has a slot for each, and a larger one is searched. */
    @Test
    void placesAreInOrderOfArrivalWhateverTheWalkBefore() {
        Random random = new Random(1);
        UserPlaces places = new UserPlaces(10, 2000);

        for (int users : new int[] {2000, 2001, 50, 1_000_000, 1_000_000, 2000, 2000}) {
            places.clear(users);
            List<Integer> arrived = new ArrayList<>();
            for (int step = 0; step < 500; step++) {
                int user = step % 3 == 2 ? arrived.get(random.nextInt(arrived.size())) : random.nextInt(users);
                assertThat(places.find(user)).isEqualTo(arrived.indexOf(user));
                if (!arrived.contains(user)) {
                    arrived.add(user);
                }
                assertThat(places.add(user)).isEqualTo(arrived.indexOf(user));
                assertThat(places.user(arrived.indexOf(user))).isEqualTo(user);
            }
            assertThat(places.size()).isEqualTo(arrived.size());
            assertThat(places.find(users + 5000)).isEqualTo(-1);
        }
    }
}
