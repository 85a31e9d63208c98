package dev.weft.rank;

import dev.weft.model.IdDictionary;
import dev.weft.model.LinkGraph;
import dev.weft.model.Model;
import dev.weft.model.Objective;
import dev.weft.rank.blend.BlendScorer;
import dev.weft.rank.blend.CandidateGenerator;
import dev.weft.rank.blend.CandidateSet;
import dev.weft.rank.factor.FactorIndex;
import dev.weft.rank.factor.FoldIn;
import dev.weft.rank.factor.UserEmbedding;
import dev.weft.rank.graph.GraphIndex;
import dev.weft.rank.query.LiveStateView;
import dev.weft.rank.query.ModelStateView;
import dev.weft.rank.query.PageCursor;
import dev.weft.rank.query.Query;
import dev.weft.rank.query.RankSettings;
import dev.weft.rank.query.Ranker;
import dev.weft.rank.query.Recommendations;
import dev.weft.rank.query.Recommendations.Basis;
import dev.weft.rank.query.Recommendations.Item;
import dev.weft.rank.query.ScoredUsers;
import dev.weft.rank.query.StateView;
import dev.weft.rank.query.UnknownRelationException;
import dev.weft.rank.query.UserLinks;
import dev.weft.state.LiveState;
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
 * <p>Its methods throw {@link dev.weft.rank.query.BadQueryException} and {@link UnknownRelationException}.
 */
public final class Recommender {
    private final Model model;
    private final StateView view;
    private final RankSettings settings;
    private final FactorIndex space;
    private final GraphIndex structure;
    private final FoldIn foldIn;

    /** Answers from live state, and from the model if there is one yet. */
    public Recommender(@Nullable Model model, LiveState live, RankSettings settings) {
        this(new LiveStateView(Objects.requireNonNullElseGet(model, Model::empty), live), settings);
        IntStream.range(0, space.relations).parallel().forEach(relation -> {
            space.targets(relation);
            structure.rules(relation);
        });
    }

    private Recommender(StateView view, RankSettings settings) {
        this.view = view;
        this.settings = settings;
        model = view.model();
        space = new FactorIndex(model);
        structure = new GraphIndex(model.graph());
        foldIn = new FoldIn(space);
    }

    /** Answers from the state that the model was trained on. */
    public static Recommender offline(Model model, RankSettings settings) {
        return new Recommender(new ModelStateView(model), settings);
    }

    /** One page of a user's suggestions. */
    public Recommendations recommend(Query query) {
        PageCursor cursor = new PageCursor(query.user(), query.relation(), query.cursor());
        int relation = relation(query.relation());
        UserLinks ego = view.ego(query.user(), query.relation());
        IntSet candidates = new IntOpenHashSet();
        ego = withCandidates(ego, query.candidates(), candidates);
        UserEmbedding taste = foldIn.taste(ego);
        LazyRanking listing = taste.isBlank()
                ? new LazyRanking.Popular(structure, relation)
                : new LazyRanking.Searched(
                        space.targets(relation),
                        space.probe(taste, relation),
                        offset(),
                        query.candidates().isEmpty() ? null : candidates);
        boolean blends = query.ranker() == Ranker.BLEND
                && model.summary().objective() == Objective.LINKS
                && (!ego.isStranger() || model.blend() != null);
        if (blends) {
            CandidateSet pool = new CandidateGenerator(space, structure, settings.exactScan())
                    .gather(ego, taste, relation, candidates.toIntArray());
            BlendScorer network = new BlendScorer(model.blend(), Objects.requireNonNullElse(query.relation(), ""));
            listing = LazyRanking.Blended.of(pool, network, listing);
        }
        IntPredicate open = ego::isOpenTo;
        TargetFilter filter = new TargetFilter(model, view, ego, query, cursor);
        return page(filter, listing, query.candidates().isEmpty() ? open : open.and(candidates::contains));
    }

    /** Users who link and are linked to as this one does, scored by a cosine. The list has one page. */
    public Recommendations similar(String user, int k) {
        Query query = Query.of(user, null, k);
        UserLinks ego = view.ego(user, null);
        LazyRanking listing = ego.isStranger()
                ? new LazyRanking.Popular(structure, LinkGraph.ANY)
                : new LazyRanking.Searched(space.alike(), space.likeness(foldIn.taste(ego), ego.row()), 0, null);
        TargetFilter filter = new TargetFilter(model, view, ego, query, new PageCursor(user, null, null));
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
        if (from == IdDictionary.ABSENT || to == IdDictionary.ABSENT || (relation != null && number == LinkGraph.ANY)) {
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
        int number = name == null ? IdDictionary.ABSENT : model.relations().number(name);
        if (name != null && number == IdDictionary.ABSENT) {
            Set<String> known = new TreeSet<>(view.relations());
            known.addAll(model.relations().all());
            if (!known.isEmpty() && !known.contains(name)) {
                throw new UnknownRelationException(name, known);
            }
        }
        return number == IdDictionary.ABSENT ? LinkGraph.ANY : number;
    }

    /** Numbers the candidates that a query names. Those whom nobody knows become guests, unless they were erased. */
    private UserLinks withCandidates(UserLinks ego, Set<String> names, IntSet numbers) {
        if (names.isEmpty()) {
            return ego;
        }
        List<String> guests = new ArrayList<>(ego.guests());
        IdDictionary linkedGuests = new IdDictionary(guests);
        for (String name : new TreeSet<>(names)) {
            int guest = linkedGuests.number(name);
            int known = model.users().number(name);
            if (guest != IdDictionary.ABSENT || known != IdDictionary.ABSENT) {
                numbers.add(guest != IdDictionary.ABSENT ? space.users + guest : known);
            } else if (view.standing(name).erasedAt() == LiveState.NEVER) {
                numbers.add(space.users + guests.size());
                guests.add(name);
            }
        }
        return ego.withGuests(guests);
    }

    private Recommendations page(TargetFilter filter, LazyRanking listing, IntPredicate open) {
        Query query = filter.query();
        UserLinks ego = filter.ego();
        int k = Math.min(query.k(), space.users + ego.guests().size());
        List<TargetFilter.Admitted> admitted =
                filter.first(k + 1, count -> withGuests(listing.top(count, open), count, ego, open));
        Explainer explainer = new Explainer(filter, structure.activity, settings.privateRelations());
        List<Item> items = new ArrayList<>();
        for (TargetFilter.Admitted each : admitted.subList(0, Math.min(k, admitted.size()))) {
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
    private ScoredUsers withGuests(ScoredUsers ranked, int count, UserLinks ego, IntPredicate open) {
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
