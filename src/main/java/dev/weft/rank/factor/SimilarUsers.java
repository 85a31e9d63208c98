package dev.weft.rank.factor;

import dev.weft.kernel.Matrix;
import dev.weft.model.Model;
import dev.weft.model.factor.Factors;
import dev.weft.model.factor.Spectrum;
import dev.weft.model.factor.TargetLengths;
import java.util.List;

/** Scores users by the cosine between their rows of [U₁·y₁, U₂·y₂]: how they link, and how they are linked to. */
public final class SimilarUsers implements TargetRows {
    private final Factors factors;
    private final TargetLengths lengths;
    private final int users;
    private final InnerProductIndex index;

    SimilarUsers(Model model, TargetLengths lengths, TargetList.Cache cache) {
        this.lengths = lengths;
        factors = model.factors();
        users = model.users().size();
        TargetList list = new TargetList(model.tensor().orders().alike(), this, cache);
        index = new InnerProductIndex(
                users, this, new float[width()], List.of(new InnerProductIndex.Part(list, user -> true, false)));
    }

    public InnerProductIndex index() {
        return index;
    }

    @Override
    public int width() {
        return factors.first().width() + factors.second().width();
    }

    @Override
    public float read(int user, float[] out, int at) {
        int second = at + factors.first().width();
        factors.readSource(user, out, at);
        factors.readTarget(user, out, second);
        double squared = TargetLengths.squared(lengths.sourceLikeness(), out, at)
                + TargetLengths.squared(lengths.targetLikeness(), out, second);
        return (float) (1 / Math.sqrt(squared + lengths.likenessFloor()));
    }

    /** The probe for a user, whose number may be one that the model does not have. */
    public Probe probe(UserEmbedding embedding, int user) {
        Spectrum first = factors.first();
        float[] own = new float[width()];
        for (int p = 0; p < first.width(); p++) {
            own[p] = first.kept(p) == 0 ? 0 : (float) (embedding.first().get(0, p) / first.kept(p));
        }
        if (user >= 0 && user < users) {
            factors.readTarget(user, own, first.width());
        }
        double squared = TargetLengths.squared(lengths.sourceLikeness(), own, 0)
                + TargetLengths.squared(lengths.targetLikeness(), own, first.width());
        double unit = 1 / Math.sqrt(squared + lengths.likenessFloor());
        Matrix row = Matrix.of(
                1,
                own.length,
                (only, at) -> unit
                        * own[at]
                        * (at < first.width()
                                ? lengths.sourceLikeness()[at]
                                : lengths.targetLikeness()[at - first.width()]));
        float length = (float) (unit * Math.sqrt(squared));
        return new Probe(row, row, new float[0], length, length);
    }
}
