package dev.weft.rank;

import dev.weft.model.FittedTensor;
import dev.weft.model.Model;
import dev.weft.model.Objective;
import dev.weft.model.array.IdDictionary;
import dev.weft.model.array.ScoredUsers;
import dev.weft.model.graph.LinkGraph;
import dev.weft.model.influence.DiscountedAccount;
import dev.weft.rank.blend.BlendScorer;
import dev.weft.rank.blend.CandidateGenerator;
import dev.weft.rank.blend.CandidateSet;
import dev.weft.rank.factor.FactorIndex;
import dev.weft.rank.factor.FoldIn;
import dev.weft.rank.factor.SimilarUsers;
import dev.weft.rank.factor.UserEmbedding;
import dev.weft.rank.graph.GraphIndex;
import dev.weft.rank.query.CellChange;
import dev.weft.rank.query.CurrentModel;
import dev.weft.rank.query.LiveStateView;
import dev.weft.rank.query.ModelStateView;
import dev.weft.rank.query.PageCursor;
import dev.weft.rank.query.Query;
import dev.weft.rank.query.RankSettings;
import dev.weft.rank.query.Ranker;
import dev.weft.rank.query.Recommendations;
import dev.weft.rank.query.Recommendations.Basis;
import dev.weft.rank.query.Recommendations.Item;
import dev.weft.rank.query.StateView;
import dev.weft.rank.query.UnknownRelationException;
import dev.weft.rank.query.UserLinks;
import dev.weft.state.LiveState;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Answers queries from one model. The service, {@code recommend} and {@code evaluate} all come through here. Safe for
 * many threads, and cheap to make: all that it needs is in the model.
 *
 * <p>Its methods throw {@link BadQueryException} and {@link UnknownRelationException}.
 */
public final class Recommender {
    private final Model model;
    private final CurrentModel current;
    private final StateView view;
    private final RankSettings settings;
    private final FactorIndex factors;
    private final GraphIndex graph;
    private final FoldIn foldIn;

    /** Answers from live state, and from the model if there is one yet. */
    public Recommender(@Nullable Model model, LiveState live, RankSettings settings) {
        this(Objects.requireNonNullElseGet(model, Model::empty), new LiveStateView(live, settings.roles()), settings);
    }

    private Recommender(Model model, StateView view, RankSettings settings) {
        this(new CurrentModel(model), new FactorIndex(model), view, settings);
    }

    private Recommender(CurrentModel current, FactorIndex factors, StateView view, RankSettings settings) {
        this.current = current;
        this.factors = factors;
        this.view = view;
        this.settings = settings;
        model = current.model();
        graph = new GraphIndex(current);
        foldIn = new FoldIn(factors);
    }

    /** Answers from the state that the model was trained on. */
    public static Recommender offline(Model model, RankSettings settings) {
        return new Recommender(model, new ModelStateView(model, settings.roles()), settings);
    }

    /**
     * One that also follows everyone's new links. It works on the calling thread, for about 20 µs a change.
     *
     * @param changes all the cells that have changed since the model was trained, each once
     */
    public Recommender following(Collection<CellChange> changes) {
        CurrentModel next = current.following(view, settings.roles(), changes);
        return new Recommender(next, factors.following(next), view, settings);
    }

    /** One page of a user's suggestions. */
    public Recommendations recommend(Query query) {
        PageCursor cursor = new PageCursor(query.user(), query.relation(), query.cursor());
        int relation = relation(query.relation());
        IntSet candidates = new IntOpenHashSet();
        UserLinks user =
                withCandidates(view.linksOf(current, query.user(), query.relation()), query.candidates(), candidates);

        UserEmbedding embedding = foldIn.embedding(user, relation);
        LazyRanking ranking = embedding.isBlank()
                ? new LazyRanking.Popular(graph, relation)
                : new LazyRanking.Searched(
                        factors.targets(relation),
                        factors.probe(embedding, relation),
                        score -> model.tensor()
                                .ranges()
                                .clamp(score + model.factors().offset(), relation),
                        query.candidates().isEmpty() ? null : candidates);
        boolean blends = query.ranker() == Ranker.BLEND
                && model.summary().objective() == Objective.LINKS
                && (!user.isStranger() || model.blend() != null);
        if (blends) {
            CandidateSet found = new CandidateGenerator(factors, graph, settings.exactScan())
                    .gather(user, embedding, relation, candidates.toIntArray());
            ranking = LazyRanking.Blended.of(
                    found, new BlendScorer(model.blend(), Objects.requireNonNullElse(query.relation(), "")), ranking);
        }
        if (graph.summary(relation).isTwoSided()) {
            ranking = new LazyRanking.Staged(ranking, graph.targetSide(relation));
        }
        IntPredicate open = open(user, query);
        return page(
                new TargetFilter(current, view, user, query, cursor),
                ranking,
                query.candidates().isEmpty() ? open : open.and(candidates::contains));
    }

    /** Users who link and are linked to as this one does, scored by a cosine. The list has one page. */
    public Recommendations similar(String name, int k) {
        Query query = Query.of(name, null, k);
        UserLinks user = view.linksOf(current, name, null);
        SimilarUsers similar = factors.similar();
        LazyRanking ranking = user.isStranger()
                ? new LazyRanking.Popular(graph, LinkGraph.ANY)
                : new LazyRanking.Searched(
                        similar.index(),
                        similar.probe(foldIn.embedding(user, LinkGraph.ANY), user.row()),
                        score -> score,
                        null);
        Recommendations page = page(
                new TargetFilter(current, view, user, query, new PageCursor(name, null, null)),
                ranking,
                open(user, query));
        return new Recommendations(name, null, page.model(), page.basis(), page.items(), null);
    }

    /**
     * The factorization's value for a cell, or with a null relation its mean over the relations. Where the model does
     * not know a user or the relation yet, that is its constant term.
     */
    public double score(String source, String target, @Nullable String relation) {
        int number = relation(relation);
        int from = model.row(source, view.standing(source).erasedAt());
        int to = model.row(target, view.standing(target).erasedAt());
        FittedTensor tensor = model.tensor();
        if (from == IdDictionary.ABSENT || to == IdDictionary.ABSENT || (relation != null && number == LinkGraph.ANY)) {
            return tensor.ranges().clamp(model.factors().offset(), number);
        }
        IntStream relations = relation == null ? IntStream.range(0, current.relations()) : IntStream.of(number);
        double value = relations
                .mapToDouble(in -> tensor.ranges().clamp(model.factors().predict(from, to, in), in))
                .average()
                .orElse(0);
        return value
                * factors.values().boost(tensor.sums().column(to))
                / factors.values().scale(tensor.sums().row(from));
    }

    /** The accounts that the defence discounts most, but for those who are hidden or erased already. */
    public List<DiscountedAccount> discounted(int k) {
        Set<String> listed = new HashSet<>();
        return current.discounted()
                .filter(account -> {
                    LiveState.Standing standing = view.standing(account.user());
                    return !standing.hidden()
                            && current.number(account.user(), standing.erasedAt()) != IdDictionary.ABSENT
                            && listed.add(account.user());
                })
                .limit(k)
                .toList();
    }

    /** A relation that is live but not in the model, being newer or not public, is ranked as all together are. */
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

    /** Who may be in the list, as far as numbers can tell. A guest is as active as their link to the user is recent. */
    private IntPredicate open(UserLinks user, Query query) {
        Duration within = query.activeWithin() == null ? settings.activeWithin() : query.activeWithin();
        if (within == null) {
            return user::isOpenTo;
        }
        long since = Math.max(1, System.currentTimeMillis() - within.toMillis());
        return target -> user.isOpenTo(target)
                && Math.max(current.lastActive(target), user.lastHeardFrom().get(target)) >= since;
    }

    /** Numbers the candidates that a query names. Those whom nobody knows become guests, unless they were erased. */
    private UserLinks withCandidates(UserLinks user, Set<String> names, IntSet numbers) {
        if (names.isEmpty()) {
            return user;
        }
        List<String> guests = new ArrayList<>(user.guests());
        IdDictionary linkedGuests = new IdDictionary(guests);
        for (String name : new TreeSet<>(names)) {
            long erasedAt = view.standing(name).erasedAt();
            int guest = linkedGuests.number(name);
            int known = current.number(name, erasedAt);
            if (guest != IdDictionary.ABSENT || known != IdDictionary.ABSENT) {
                numbers.add(guest != IdDictionary.ABSENT ? current.users() + guest : known);
            } else if (erasedAt == LiveState.NEVER) {
                numbers.add(current.users() + guests.size());
                guests.add(name);
            }
        }
        return user.withGuests(guests);
    }

    private Recommendations page(TargetFilter filter, LazyRanking ranking, IntPredicate open) {
        Query query = filter.query();
        UserLinks user = filter.user();
        int k = Math.min(query.k(), current.users() + user.guests().size());
        List<TargetFilter.Admitted> admitted =
                filter.first(k + 1, count -> withUnplaced(ranking.top(count, open), count, user, open));
        Explainer explainer = new Explainer(filter, settings);
        List<Item> items = new ArrayList<>();
        for (TargetFilter.Admitted each : admitted.subList(0, Math.min(k, admitted.size()))) {
            Item item = each.item();
            items.add(
                    query.explain()
                            ? new Item(
                                    item.target(),
                                    item.score(),
                                    explainer.reasons(each.number(), ranking.contributions(each.number())))
                            : item);
        }
        String next = admitted.size() > k
                ? filter.cursor().after(items.stream().map(Item::target).toList())
                : null;
        long version = model.summary().version();
        Basis basis = user.isStranger() || version == 0 ? Basis.POPULAR : user.changed() ? Basis.FOLD_IN : Basis.MODEL;
        return new Recommendations(query.user(), query.relation(), version == 0 ? null : version, basis, items, next);
    }

    /** Once the model's users have run out, a list ends with the newcomers and guests that it has not placed. */
    private ScoredUsers withUnplaced(ScoredUsers ranked, int count, UserLinks user, IntPredicate open) {
        if (ranked.size() == count) {
            return ranked;
        }
        IntSet placed = new IntOpenHashSet(ranked.users());
        int[] rest = IntStream.range(
                        current.trainedUsers(), current.users() + user.guests().size())
                .filter(open.and(other -> !placed.contains(other)))
                .limit((long) count - ranked.size())
                .toArray();
        return ranked.followedBy(rest);
    }
}
