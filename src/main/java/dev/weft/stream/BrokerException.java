package dev.weft.stream;

import java.util.Objects;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.RetriableException;

/** Kafka could not do what was asked. The message is one line that says what to try. */
public final class BrokerException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public BrokerException(String message) {
        super(message);
    }

    public BrokerException(String servers, Throwable failure) {
        super(advice(servers, failure), failure);
    }

    /** Whether Kafka did not answer, and did not refuse. */
    public boolean isSilence() {
        return isCausedBy(RetriableException.class) || isCausedBy(TimeoutException.class);
    }

    public boolean isCausedBy(Class<? extends Throwable> kind) {
        return Stream.<Throwable>iterate(this, Objects::nonNull, Throwable::getCause)
                .anyMatch(kind::isInstance);
    }

    private static String advice(String servers, Throwable failure) {
        Throwable cause = failure;
        while (cause.getCause() != null && !(cause instanceof AuthenticationException)) {
            cause = cause.getCause();
        }
        if (cause instanceof AuthenticationException || cause instanceof AuthorizationException) {
            return "Kafka at " + servers + " refused this client (" + cause.getMessage()
                    + "): check the credentials and certificates in kafka.properties";
        }
        if (cause instanceof RetriableException || cause instanceof TimeoutException) {
            return "Kafka at " + servers + " does not answer: start it (`weft serve` runs one),"
                    + " or check --kafka and kafka.properties";
        }
        return "cannot use Kafka at " + servers + ": " + cause.getMessage();
    }
}
