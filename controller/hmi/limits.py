"""These limits say how much one server takes on. Past a limit a request is refused, and the rest goes on."""

CONNECTIONS = 64
SESSIONS = 32
# Anonymous clients and viewers can never take the last places from operators.
WATCHING_SESSIONS = 24
SECONDS_WITHOUT_SESSION = 30
LONGEST_SESSION_TIMEOUT_MS = 120_000
SUBSCRIPTIONS_A_SESSION = 10
ITEMS_A_SESSION = 5000
SHORTEST_PUBLISHING_MS, LONGEST_PUBLISHING_MS = 50.0, 60_000.0
VALUES_QUEUED, EVENTS_QUEUED = 100, 1000
UNACKNOWLEDGED_MESSAGES = 20
REQUEST_BYTES = 128 * 1024
NODES_A_REQUEST = 1000
REFERENCES_AN_ANSWER, BROWSES_KEPT, STEPS_A_PATH = 5000, 1000, 32
NOTIFICATIONS_A_MESSAGE, PUBLISH_REQUESTS_KEPT = 1000, 20
LINKS_A_SUBSCRIPTION = 5000
LONGEST_SAMPLING_MS = 3_600_000.0
ACTIONS_A_REQUEST = 16
HISTORIES_A_REQUEST = 16
UNSENT_BYTES = 4 * 1024 * 1024
VALUES_KEPT = 6000
# So many variables get the room for their history at the start, so that the process does not grow later.
HISTORIES_RESERVED = 100
HISTORY_PAGE = 500
MODBUS_CLIENTS = 16
# In seconds: a client that is silent for the first is dropped, and for the second gives way to a newcomer.
MODBUS_SILENCE, MODBUS_IN_USE = 120.0, 10.0
