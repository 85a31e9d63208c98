package dev.weft.nort;

/**
 * The sides of a tensor. They may be unequal and in any order.
 *
 * @param first the length of axis 0
 * @param second the length of axis 1
 * @param third the length of axis 2
 */
public record Shape(int first, int second, int third) {
    /**
     * Checks the sides.
     *
     * @throws IllegalArgumentException if a side is under 1
     */
    public Shape {
        Require.that(
                first > 0 && second > 0 && third > 0,
                "every side of a tensor must be at least 1, not " + first + " × " + second + " × " + third);
    }

    /** {@return the length of axis 0, 1 or 2} */
    public int size(int axis) {
        return switch (axis) {
            case 0 -> first;
            case 1 -> second;
            case 2 -> third;
            default -> throw new IllegalArgumentException("axis must be 0, 1 or 2, not " + axis);
        };
    }

    /** The number of cells, observed or not. A double, since three ints can overflow a long. */
    double volume() {
        return (double) first * second * third;
    }

    void checkCell(int i, int j, int k) {
        checkIndex("i", i, first);
        checkIndex("j", j, second);
        checkIndex("k", k, third);
    }

    private void checkIndex(String name, int index, int size) {
        if (index < 0 || index >= size) {
            throw new IllegalArgumentException("index " + name + " = " + index + " is outside the " + this
                    + " tensor: it must be from 0 to " + (size - 1));
        }
    }

    @Override
    public String toString() {
        return first + " × " + second + " × " + third;
    }
}
