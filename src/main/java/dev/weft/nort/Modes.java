package dev.weft.nort;

import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Which axes a fit holds to low rank. */
final class Modes {
    /** The paper's rule: an axis this short has no low rank to find. */
    private static final int SHORT_AXIS = 10;

    private Modes() {}

    /** The unfoldings to regularize, by ascending axis. */
    static List<Unfolding> choose(Settings settings, Shape shape, long cells) {
        if (!settings.axes.isEmpty()) {
            return unfold(shape, settings.axes.stream());
        }
        if (settings.modes > 0) {
            return longest(shape, settings.modes);
        }
        if (settings.warmStart != null) {
            return unfold(shape, settings.warmStart.factors().stream().map(Factor::axis));
        }
        List<Unfolding> all = longest(shape, 3);
        boolean third = settings.zeroWeight == 0
                && all.stream().allMatch(mode -> mode.rows() > SHORT_AXIS)
                && Footprint.fits(Footprint.bytes(all, settings.solver, settings.rank, cells));
        return third ? all : longest(shape, 2);
    }

    /** The axes from the longest to the shortest, ties in ascending order. */
    static Stream<Integer> byLength(Shape shape) {
        return Stream.of(0, 1, 2).sorted(Comparator.comparingInt(axis -> -shape.size(axis)));
    }

    private static List<Unfolding> longest(Shape shape, int count) {
        return unfold(shape, byLength(shape).limit(count).sorted());
    }

    private static List<Unfolding> unfold(Shape shape, Stream<Integer> axes) {
        return axes.map(axis -> new Unfolding(shape, axis)).toList();
    }
}
