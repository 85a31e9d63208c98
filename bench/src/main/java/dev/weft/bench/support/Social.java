package dev.weft.bench.support;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/**
 * A seeded stream of social events, in time order over 180 days. Users live in communities of 2,000, where 85% of their
 * links stay. Activity and popularity follow power laws. An id says nothing about its user's community.
 */
public record Social(int users, long events, long seed) {
    /** The standard load, social-200k. */
    public static final Social STANDARD = new Social(200_000, 5_000_000, 1);

    public static final List<String> RELATIONS = List.of("follow", "like", "reply", "mention", "share");

    private static final double[] CUMULATIVE_SHARES = {0.35, 0.65, 0.8, 0.92, 1};
    private static final int COMMUNITY = 2_000;
    private static final double AT_HOME = 0.85;
    private static final long FIRST_SECOND = 1_700_000_000;
    private static final long SECONDS = 180 * 86_400;

    /** Takes one event. */
    public interface Sink {
        void accept(String source, String target, String relation, long epochSecond) throws IOException;
    }

    public void generate(Sink sink) throws IOException {
        SplittableRandom random = new SplittableRandom(seed);
        double[] activity = new double[users];
        String[] ids = new String[users];
        for (int user = 0; user < users; user++) {
            activity[user] = (user == 0 ? 0 : activity[user - 1]) + 1 / Math.sqrt(1 - random.nextDouble()) - 0.5;
            int swap = random.nextInt(user + 1);
            ids[user] = ids[swap];
            ids[swap] = "u" + user;
        }
        int size = Math.min(COMMUNITY, users);
        int communities = users / size;
        for (long event = 0; event < events; event++) {
            int source = draw(activity, random);
            int community = random.nextDouble() < AT_HOME
                    ? Math.min(source / size, communities - 1)
                    : skewed(communities, random);
            int target = community * size + skewed(size, random);
            sink.accept(
                    ids[source],
                    ids[target == source ? (target + 1) % users : target],
                    RELATIONS.get(draw(CUMULATIVE_SHARES, random)),
                    FIRST_SECOND + SECONDS * event / events);
        }
    }

    /** The events as a CSV file, written on first use. */
    public Path file() throws IOException {
        Path file = Places.output("social-" + users + "-" + events + "-" + seed + ".csv");
        if (!Files.exists(file)) {
            Path partial = file.resolveSibling(file.getFileName() + ".partial");
            try (Writer out = Files.newBufferedWriter(partial)) {
                out.write("source,target,relation,timestamp\n");
                generate((source, target, relation, second) ->
                        out.write(source + "," + target + "," + relation + "," + second + "\n"));
            }
            Files.move(partial, file);
        }
        return file;
    }

    private static int draw(double[] cumulative, SplittableRandom random) {
        int found = Arrays.binarySearch(cumulative, random.nextDouble() * cumulative[cumulative.length - 1]);
        return found < 0 ? -found - 1 : found;
    }

    /** An index under {@code count}, the low ones far more often. */
    private static int skewed(int count, SplittableRandom random) {
        double uniform = random.nextDouble();
        return (int) (count * uniform * uniform * uniform);
    }
}
