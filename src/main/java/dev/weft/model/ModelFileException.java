package dev.weft.model;

import java.io.IOException;

/** The bytes are not a model that this release can use. The message says why. */
public final class ModelFileException extends IOException {
    private static final long serialVersionUID = 1;

    ModelFileException(String message) {
        super(message);
    }
}
