package dev.weft.bench.paper;

import dev.weft.bench.support.Places;
import dev.weft.bench.support.Table;
import dev.weft.nort.Factorization;
import dev.weft.nort.Penalty.Kind;
import dev.weft.nort.Solver;
import dev.weft.nort.SparseTensor;
import java.awt.Graphics2D;
import java.awt.Image;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.function.UnaryOperator;
import javax.imageio.ImageIO;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The paper's colour-image experiment. */
@Command(name = "image", description = "Restores a picture, scaled to 1000 × 1000, from a noisy tenth of it.")
public final class ImageCommand implements Callable<Integer> {
    private static final int SIDE = 1000;
    private static final int COLOURS = 3;
    private static final double SAMPLED = 0.1;

    @Parameters(description = "A JPEG or PNG file.")
    private Path picture;

    @Option(names = "--whole-pixels", description = "Sample a pixel's three colours together, not each by itself.")
    private boolean wholePixels;

    @Mixin
    private CapFlag cap;

    @Override
    public Integer call() throws IOException {
        BufferedImage original = read();
        BufferedImage sampled = blank();
        SparseTensor.Builder observed = SparseTensor.builder(SIDE, SIDE, COLOURS);
        SparseTensor.Builder unseen = SparseTensor.builder(SIDE, SIDE, COLOURS);
        Random random = new Random(1);
        for (int y = 0; y < SIDE; y++) {
            for (int x = 0; x < SIDE; x++) {
                boolean pixelSeen = random.nextDouble() < SAMPLED;
                for (int colour = 0; colour < COLOURS; colour++) {
                    double value = original.getRaster().getSample(x, y, colour) / 255.0;
                    if (wholePixels ? pixelSeen : random.nextDouble() < SAMPLED) {
                        value += Synthetic.NOISE * random.nextGaussian();
                        observed.add(y, x, colour, value);
                        paint(sampled, x, y, colour, value);
                    } else {
                        unseen.add(y, x, colour, value);
                    }
                }
            }
        }
        write(sampled, "image-sampled.png");

        Trial.warmUp();
        Trial nort = cap.run(Solver.NORT, UnaryOperator.identity(), observed.build(), Kind.LSP);
        Trial convex = cap.run(Solver.PA_APG, UnaryOperator.identity(), observed.build(), Kind.NUCLEAR);
        write(render(nort.factors()), "image-restored.png");
        Table table = new Table(picture.getFileName().toString(), Trial.columns("solver"));
        table.row("NORT, LSP | %s", nort.describe(unseen.build()));
        table.row("PA-APG | %s", convex.describe(unseen.build()));
        return 0;
    }

    private BufferedImage read() throws IOException {
        BufferedImage file = ImageIO.read(picture.toFile());
        if (file == null) {
            throw new IOException(picture + " is not a picture that Java reads: save it as JPEG or PNG");
        }
        BufferedImage scaled = blank();
        Graphics2D canvas = scaled.createGraphics();
        canvas.drawImage(file.getScaledInstance(SIDE, SIDE, Image.SCALE_AREA_AVERAGING), 0, 0, null);
        canvas.dispose();
        return scaled;
    }

    private static BufferedImage render(Factorization factors) {
        BufferedImage image = blank();
        for (int y = 0; y < SIDE; y++) {
            for (int x = 0; x < SIDE; x++) {
                for (int colour = 0; colour < COLOURS; colour++) {
                    paint(image, x, y, colour, factors.predict(y, x, colour));
                }
            }
        }
        return image;
    }

    private static void paint(BufferedImage image, int x, int y, int colour, double value) {
        image.getRaster().setSample(x, y, colour, (int) Math.round(255 * Math.max(0, Math.min(1, value))));
    }

    private static BufferedImage blank() {
        return new BufferedImage(SIDE, SIDE, BufferedImage.TYPE_INT_RGB);
    }

    private static void write(BufferedImage image, String name) throws IOException {
        ImageIO.write(image, "png", Places.output(name).toFile());
        System.out.println("Picture: " + Places.output(name));
    }
}
