package dev.weft.rank;

import dev.weft.model.Graph;
import dev.weft.model.Model;
import dev.weft.model.Names;
import dev.weft.model.Objective;
import dev.weft.rank.Recommendations.Basis;
import dev.weft.rank.Recommendations.Item;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Answers queries from one model. The service, {@code recommend} and {@code evaluate} all come through here. Safe for
 * many threads. Building one indexes the model, so do it before the model goes live.
 *
 * <p>Its methods throw {@link BadQueryException} and {@link UnknownRelationException}.
 */
public final class Recommender {
    private final Model model;
    private final View view;
    private final RankSettings settings;
    private final Space space;
    private final Structure structure;
    private final FoldIn foldIn;

    /** Answers from live state, and from the model if there is one yet. */
    public Recommender(@Nullable Model model, LiveState live, RankSettings settings) {
        this(new LiveView(Objects.requireNonNullElseGet(model, Model::empty), live), settings);
        IntStream.range(0, space.relations).parallel().forEach(relation -> {
            space.targets(relation);
            structure.rules(relation);
        });
    }

    private Recommender(View view, RankSettings settings) {
        this.view = view;
        this.settings = settings;
        model = view.model();
        space = new Space(model);
        structure = new Structure(model.graph());
        foldIn = new FoldIn(space);
    }

    /** Answers from the state that the model was trained on. */
    public static Recommender offline(Model model, RankSettings settings) {
        return new Recommender(new ModelView(model), settings);
    }

    /** One page of a user's suggestions. */
    public Recommendations recommend(Query query) {
        Cursor cursor = new Cursor(query.user(), query.relation(), query.cursor());
        int relation = relation(query.relation());
        Ego ego = view.ego(query.user(), query.relation());
        IntSet candidates = new IntOpenHashSet();
        ego = withCandidates(ego, query.candidates(), candidates);
        Taste taste = foldIn.taste(ego);
        Listing listing = taste.isBlank()
                ? new Listing.Popular(structure, relation)
                : new Listing.Searched(
                        space.targets(relation),
                        space.probe(taste, relation),
                        offset(),
                        query.candidates().isEmpty() ? null : candidates);
        boolean blends = query.ranker() == Ranker.BLEND
                && model.summary().objective() == Objective.LINKS
                && (!ego.isStranger() || model.blend() != null);
        if (blends) {
            Pool pool = new Gatherer(space, structure, settings.exactScan())
                    .gather(ego, taste, relation, candidates.toIntArray());
            Network network = new Network(model.blend(), Objects.requireNonNullElse(query.relation(), ""));
            listing = Listing.Blended.of(pool, network, listing);
        }
        IntPredicate open = ego::isOpenTo;
        Filter filter = new Filter(model, view, ego, query, cursor);
        return page(filter, listing, query.candidates().isEmpty() ? open : open.and(candidates::contains));
    }

    /** Users who link and are linked to as this one does, scored by a cosine. The list has one page. */
    public Recommendations similar(String user, int k) {
        Query query = Query.of(user, null, k);
        Ego ego = view.ego(user, null);
        Listing listing = ego.isStranger()
                ? new Listing.Popular(structure, Graph.ANY)
                : new Listing.Searched(space.alike(), space.likeness(foldIn.taste(ego), ego.row()), 0, null);
        Filter filter = new Filter(model, view, ego, query, new Cursor(user, null, null));
        Recommendations page = page(filter, listing, ego::isOpenTo);
        return new Recommendations(user, null, page.model(), page.basis(), page.items(), null);
    }

    /**
     * The factorization's value for a cell, or with a null relation its mean over the relations. Where the model does
     * not know a user or the relation yet, that is its constant term.
     */
    public double score(String source, String target, @Nullable String relation) {
        int number = relation(relation);
        int from = model.row(source, view.standing(source).erasedAt());
        int to = model.row(target, view.standing(target).erasedAt());
        if (from == Names.ABSENT || to == Names.ABSENT || (relation != null && number == Graph.ANY)) {
            return model.factors().offset();
        }
        IntStream relations = relation == null ? IntStream.range(0, space.relations) : IntStream.of(number);
        double value = relations
                .mapToDouble(in -> model.factors().predict(from, to, in))
                .average()
                .orElse(0);
        return value
                * space.values.boost(model.margins().columns()[to])
                / space.values.scale(model.margins().rows()[from]);
    }

    /** A relation that is live but newer than the model is ranked as all relations together are. */
    private int relation(@Nullable String name) {
        int number = name == null ? Names.ABSENT : model.relations().number(name);
        if (name != null && number == Names.ABSENT) {
            Set<String> known = new TreeSet<>(view.relations());
            known.addAll(model.relations().all());
            if (!known.isEmpty() && !known.contains(name)) {
                throw new UnknownRelationException(name, known);
            }
        }
        return number == Names.ABSENT ? Graph.ANY : number;
    }

    /** Numbers the candidates that a query names. Those whom nobody knows become guests, unless they were erased. */
    private Ego withCandidates(Ego ego, Set<String> names, IntSet numbers) {
        if (names.isEmpty()) {
            return ego;
        }
        List<String> guests = new ArrayList<>(ego.guests());
        Names linkedGuests = new Names(guests);
        for (String name : new TreeSet<>(names)) {
            int guest = linkedGuests.number(name);
            int known = model.users().number(name);
            if (guest != Names.ABSENT || known != Names.ABSENT) {
                numbers.add(guest != Names.ABSENT ? space.users + guest : known);
            } else if (view.standing(name).erasedAt() == LiveState.NEVER) {
                numbers.add(space.users + guests.size());
                guests.add(name);
            }
        }
        return ego.withGuests(guests);
    }

    private Recommendations page(Filter filter, Listing listing, IntPredicate open) {
        Query query = filter.query();
        Ego ego = filter.ego();
        int k = Math.min(query.k(), space.users + ego.guests().size());
        List<Filter.Admitted> admitted =
                filter.first(k + 1, count -> withGuests(listing.top(count, open), count, ego, open));
        Explainer explainer = new Explainer(filter, structure.activity, settings.privateRelations());
        List<Item> items = new ArrayList<>();
        for (Filter.Admitted each : admitted.subList(0, Math.min(k, admitted.size()))) {
            Item item = each.item();
            items.add(
                    query.explain()
                            ? new Item(
                                    item.target(),
                                    item.score(),
                                    explainer.reasons(each.number(), listing.contributions(each.number())))
                            : item);
        }
        String next = admitted.size() > k
                ? filter.cursor().after(items.stream().map(Item::target).toList())
                : null;
        long version = model.summary().version();
        Basis basis = ego.isStranger() || version == 0 ? Basis.POPULAR : ego.changed() ? Basis.FOLD_IN : Basis.MODEL;
        return new Recommendations(query.user(), query.relation(), version == 0 ? null : version, basis, items, next);
    }

    /** Once the model's users have run out, a list ends with the guests that it has not placed. */
    private Ranked withGuests(Ranked ranked, int count, Ego ego, IntPredicate open) {
        if (ranked.size() == count || ego.guests().isEmpty()) {
            return ranked;
        }
        IntSet placed = new IntOpenHashSet(ranked.users());
        int[] rest = IntStream.range(space.users, space.users + ego.guests().size())
                .filter(open.and(guest -> !placed.contains(guest)))
                .limit((long) count - ranked.size())
                .toArray();
        return ranked.followedBy(rest);
    }

    private float offset() {
        return (float) model.factors().offset();
    }
}
