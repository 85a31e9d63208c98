package dev.weft.stream;

import java.util.Objects;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.GroupAuthorizationException;
import org.apache.kafka.common.errors.NotEnoughReplicasAfterAppendException;
import org.apache.kafka.common.errors.NotEnoughReplicasException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.errors.TransactionalIdAuthorizationException;

/** Kafka could not do what was asked. The message is one line that says what to try. */
public final class BrokerException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public BrokerException(String message) {
        super(message);
    }

    public BrokerException(String servers, Throwable failure) {
        super(advice(servers, failure), failure);
    }

    private BrokerException(BrokerException failure, String message) {
        super(message, failure.getCause());
    }

    /** The same failure, in the words of a caller who knows more. */
    public BrokerException saying(String message) {
        return new BrokerException(this, message);
    }

    /** Whether the principal lacks a right. */
    public boolean isDenial() {
        return isCausedBy(AuthorizationException.class);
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
        if (cause instanceof AuthorizationException denial) {
            return "Kafka at " + servers + " refused this client: " + missingRight(denial);
        }
        if (cause instanceof NotEnoughReplicasException || cause instanceof NotEnoughReplicasAfterAppendException) {
            return "Kafka at " + servers
                    + " has fewer replicas in sync than min.insync.replicas: bring the missing brokers back";
        }
        if (cause instanceof AuthenticationException) {
            return "Kafka at " + servers + " refused this client (" + cause.getMessage()
                    + "): check the credentials and certificates in kafka.properties";
        }
        if (cause instanceof RetriableException || cause instanceof TimeoutException) {
            return "Kafka at " + servers + " does not answer: start it (`weft serve` runs one),"
                    + " or check --kafka and kafka.properties";
        }
        String plugIn = cause instanceof ClassNotFoundException
                        || String.valueOf(cause.getMessage())
                                .matches("(?s).*(could not be found|No LoginModule found).*")
                ? ". Put the jar that has it in the plug-in folder"
                : "";
        return "cannot use Kafka at " + servers + ": " + cause.getMessage() + plugIn;
    }

    /** Kafka names the resource at most. Weft needs one right on a group or a transaction, so that follows. */
    static String missingRight(AuthorizationException denial) {
        String right;
        if (denial instanceof GroupAuthorizationException group) {
            right = "Read on group "
                    + Objects.requireNonNullElse(group.groupId(), "names that start with kafka.prefix");
        } else if (denial instanceof TransactionalIdAuthorizationException) {
            right = "Write on the transactional ids that start with kafka.prefix";
        } else if (denial instanceof TopicAuthorizationException topic
                && !topic.unauthorizedTopics().isEmpty()) {
            right = "Read or Write on topic " + String.join(", ", topic.unauthorizedTopics());
        } else {
            right = "a right (" + denial.getMessage() + ")";
        }
        return "its principal lacks " + right + ". `weft doctor` prints the ACLs that are missing";
    }
}
