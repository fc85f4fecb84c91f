"""How large a request may be."""

from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

MAX_BODY_BYTES = 10_000_000
MAX_ROWS = 50_000
MAX_PUSHOVERS = 1000


class BodyLimit:
    """Refuses a large request. It counts the bytes as they arrive, because a request need not state its length."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        messages: list[Message] = []
        size = 0
        while not messages or messages[-1].get("more_body"):
            messages.append(await receive())
            if messages[-1]["type"] == "http.disconnect":
                return  # nobody is left to answer
            size += len(messages[-1].get("body", b""))
            if size > MAX_BODY_BYTES:
                detail = f"the request is larger than the limit of {MAX_BODY_BYTES // 10**6} MB; use the command line"
                await JSONResponse({"detail": detail}, 413)(scope, receive, send)
                return

        async def replay() -> Message:
            return messages.pop(0) if messages else await receive()

        await self.app(scope, replay, send)
