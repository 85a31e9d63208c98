package dev.weft.nort;

/** A fit moved away from the data instead of towards it, so there is no model to return. */
public final class DivergedException extends RuntimeException {
    private static final long serialVersionUID = 1;

    DivergedException(String symptom) {
        super("the fit diverged: " + symptom + ". Take shorter steps with a larger tau; 1.01 or more is safe");
    }
}
