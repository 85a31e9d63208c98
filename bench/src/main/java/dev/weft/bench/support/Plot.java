package dev.weft.bench.support;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;

/** Line charts on logarithmic axes, or of percentages against one, written three to a row as one SVG file. */
public final class Plot {
    /** A coordinate on a logarithmic axis is above zero. */
    public record Point(double x, double y) {}

    private record Line(String name, List<Point> points) {}

    /** Maps whole steps onto pixels: powers of ten, or on a linear axis multiples of 25. */
    private record Axis(boolean linear, int lowStep, int highStep, int lowPixel, int highPixel) {
        static double step(double value, boolean linear) {
            return linear ? value / 25 : Math.log10(value);
        }

        double pixel(double value) {
            return pixelOfStep(step(value, linear));
        }

        double pixelOfStep(double step) {
            return lowPixel + (step - lowStep) / (highStep - lowStep) * (highPixel - lowPixel);
        }
    }

    private static final int PER_ROW = 3;
    private static final int WIDTH = 420;
    private static final int HEIGHT = 300;
    private static final List<String> COLOURS = List.of("#0b63c5", "#d9730d", "#2b8a3e", "#862e9c");
    private static final List<String> DASHES = List.of("none", "none", "6 4", "2 3");

    private final String title;
    private final String xLabel;
    private final boolean percentages;
    private final List<Line> lines = new ArrayList<>();

    public Plot(String title, String xLabel) {
        this(title, xLabel, false);
    }

    public static Plot ofPercentages(String title, String xLabel) {
        return new Plot(title, xLabel, true);
    }

    private Plot(String title, String xLabel, boolean percentages) {
        this.percentages = percentages;
        this.title = title;
        this.xLabel = xLabel;
    }

    public void add(String name, List<Point> points) {
        lines.add(new Line(name, points));
    }

    public static void write(Path file, Plot... plots) throws IOException {
        StringBuilder svg = new StringBuilder(format(
                "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 %d %d' font-family='sans-serif' font-size='12'>%n"
                        + "<rect width='100%%' height='100%%' fill='white'/>%n",
                WIDTH * Math.min(PER_ROW, plots.length), HEIGHT * ((plots.length - 1) / PER_ROW + 1)));
        for (int at = 0; at < plots.length; at++) {
            svg.append(format(
                    "<g transform='translate(%d %d)'>%n%s</g>%n",
                    WIDTH * (at % PER_ROW), HEIGHT * (at / PER_ROW), plots[at].draw()));
        }
        Files.writeString(file, svg.append("</svg>\n"));
        System.out.println("\nPlot: " + file);
    }

    private String draw() {
        Axis x = axis(Point::x, false, 60, WIDTH - 24);
        Axis y = axis(Point::y, percentages, HEIGHT - 44, 52);
        StringBuilder svg = new StringBuilder(format("<text x='60' y='18' font-weight='bold'>%s</text>%n", title));
        svg.append(format("<text x='%d' y='%d' text-anchor='middle'>%s</text>%n", WIDTH / 2 + 18, HEIGHT - 8, xLabel));
        for (int power = x.lowStep(); power <= x.highStep(); power++) {
            svg.append(format(
                    "<path d='M%1$.0f %2$dV%3$d' stroke='#ddd'/><text x='%1$.0f' y='%4$d' text-anchor='middle'>%5$s</text>%n",
                    x.pixelOfStep(power), y.lowPixel(), y.highPixel(), y.lowPixel() + 16, label(power)));
        }
        for (int power = y.lowStep(); power <= y.highStep(); power++) {
            svg.append(format(
                    "<path d='M%2$d %1$.0fH%3$d' stroke='#ddd'/><text x='%4$d' y='%1$.0f' dy='4' text-anchor='end'>%5$s</text>%n",
                    y.pixelOfStep(power),
                    x.lowPixel(),
                    x.highPixel(),
                    x.lowPixel() - 6,
                    percentages ? String.valueOf(25 * power) : label(power)));
        }
        for (int at = 0; at < lines.size(); at++) {
            String colour = COLOURS.get(at % COLOURS.size());
            svg.append(format(
                    "<polyline fill='none' stroke='%s' stroke-width='2' stroke-dasharray='%s' points='%s'/>%n",
                    colour, DASHES.get(at % DASHES.size()), pixels(lines.get(at), x, y)));
            svg.append(format(
                    "<text x='%d' y='38' fill='%s'>%s</text>%n",
                    60 + 85 * at, colour, lines.get(at).name()));
        }
        return svg.toString();
    }

    /** Leaves out points that fall on the same pixel as the one before. */
    private static String pixels(Line line, Axis x, Axis y) {
        return String.join(
                " ",
                line.points().stream()
                        .map(point -> format("%.0f,%.0f", x.pixel(point.x()), y.pixel(point.y())))
                        .distinct()
                        .toList());
    }

    private Axis axis(ToDoubleFunction<Point> coordinate, boolean linear, int lowPixel, int highPixel) {
        DoubleSummaryStatistics range = lines.stream()
                .flatMap(line -> line.points().stream())
                .mapToDouble(coordinate)
                .map(value -> Axis.step(value, linear))
                .summaryStatistics();
        int low = (int) Math.floor(range.getMin());
        return new Axis(linear, low, Math.max(low + 1, (int) Math.ceil(range.getMax())), lowPixel, highPixel);
    }

    private static String label(int power) {
        return power >= -2 && power <= 3 ? format("%." + Math.max(0, -power) + "f", Math.pow(10, power)) : "1e" + power;
    }

    @SuppressWarnings("AnnotateFormatMethod")
    private static String format(String format, Object... values) {
        return String.format(Locale.ROOT, format, values);
    }
}
