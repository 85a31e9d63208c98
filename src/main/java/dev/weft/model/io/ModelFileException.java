package dev.weft.model.io;

import java.io.IOException;
import java.nio.file.Path;

/** The bytes are not a model that this release can use. The message says why. */
public final class ModelFileException extends IOException {
    private static final long serialVersionUID = 1;

    ModelFileException(String message) {
        super(message);
    }

    static ModelFileException notAModel() {
        return new ModelFileException("this is not a Weft model: make one with `weft train`");
    }

    static ModelFileException damaged(String sign) {
        return new ModelFileException("the model is damaged (" + sign + "): copy it again, or train a new one");
    }

    ModelFileException in(Path file) {
        return new ModelFileException(file + ": " + getMessage());
    }
}
