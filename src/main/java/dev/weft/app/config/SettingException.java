package dev.weft.app.config;

/** A setting that cannot be used. The message names it, says where it came from, and never quotes a secret. */
public final class SettingException extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    SettingException(String message) {
        super(message);
    }
}
