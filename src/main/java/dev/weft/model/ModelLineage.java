package dev.weft.model;

import dev.weft.model.graph.AgeScale;

/**
 * What the next retrain needs to know of how a model came about.
 *
 * @param fingerprint of the cells, to tell whether they have changed, even across a restart
 * @param settings what the user had asked for, since a change calls for a cold start
 * @param lambda the penalty's λ, which a warm fit keeps
 * @param theta the penalty's θ, likewise
 * @param cold the last cold fit
 * @param coldLoss its objective as a share of the objective at zero, against which drift is measured
 * @param tuned the last tuning run, whether or not it found anything better
 */
public record ModelLineage(
        long fingerprint, String settings, double lambda, double theta, Mark cold, double coldLoss, Mark tuned) {

    public ModelLineage since(Mark newCold, double newColdLoss) {
        return new ModelLineage(fingerprint, settings, lambda, theta, newCold, newColdLoss, tuned);
    }

    public ModelLineage tunedAt(Mark mark) {
        return new ModelLineage(fingerprint, settings, lambda, theta, cold, coldLoss, mark);
    }

    /**
     * The state of the cells at some run.
     *
     * @param newest the time of their newest event
     */
    public record Mark(long cells, long newest) {
        public static final Mark NEVER = new Mark(0, Long.MIN_VALUE);

        /** Whether cells of this number and timeline have grown, shrunk or been renewed by this share since. */
        public boolean hasMoved(long cellsNow, AgeScale timeline, double share) {
            return cellsNow >= (1 + share) * cells
                    || cellsNow * (1 + share) <= cells
                    || timeline.age(newest) * (1 + share) >= share * AgeScale.OLDEST;
        }
    }
}
