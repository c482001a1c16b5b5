from typing import Annotated
from urllib.parse import quote

from fastapi import APIRouter, Query
from fastapi.responses import StreamingResponse

from pumplab.accounts.policy import ManagerOrEngineer, Staff, Token
from pumplab.attachments.service import plain_name
from pumplab.benches.models import Bench
from pumplab.platform.work import Role
from pumplab.telemetry import channels, history, stream, tokens, views
from pumplab.telemetry.export import csv_chunks
from pumplab.telemetry.logs import routes as log_routes
from pumplab.telemetry.schemas import (
    BenchNow,
    ChannelEdit,
    ChannelIn,
    ChannelSettings,
    HistoryOut,
    HistoryQuery,
    IssuedToken,
    LatestOut,
    LiveOut,
    TokenIn,
    TokenOut,
    WindowQuery,
)

router = APIRouter(tags=["telemetry"])
router.include_router(log_routes.router)

_VIEWERS = tuple(set(Role) - {Role.CUSTOMER})


@router.get("/benches-now")
def list_benches_now(work: Staff) -> list[BenchNow]:
    return views.benches_now(work)


@router.get("/benches/{id}/latest")
def get_latest(work: Staff, id: int) -> LatestOut:
    """The newest sample of each channel that has one, however old."""
    return views.latest(work, work.get(Bench, id))


@router.get("/benches/{id}/live")
def get_live(work: Staff, id: int) -> LiveOut:
    """The channels with their newest values, the agents' health, and the gaps."""
    return views.live(work, work.get(Bench, id))


@router.get("/benches/{id}/stream", response_class=stream.EventStream)
def watch_bench(work: Staff, id: int, token: Token) -> stream.EventStream:
    """Server-sent events: `samples` as they are committed, `tick` each second, and `denied` once access is lost."""
    return stream.watch(work.get(Bench, id).id, stream.session_with(token, _VIEWERS))


@router.get("/benches/{id}/history")
def get_bench_history(work: Staff, id: int, asked: Annotated[HistoryQuery, Query()]) -> HistoryOut:
    return history.history(work, work.get(Bench, id).id, asked)


@router.get("/benches/{id}/samples.csv", response_class=StreamingResponse)
def export_samples(work: Staff, id: int, asked: Annotated[WindowQuery, Query()]) -> StreamingResponse:
    bench = work.get(Bench, id)
    chosen = channels.chosen(channels.channels_of(work, id), asked.channel)
    name = plain_name(f"{bench.name.replace('/', '-')} {asked.since:%Y-%m-%d %H%M}.csv")
    return StreamingResponse(
        csv_chunks(id, *history.window_of(asked), chosen),
        media_type="text/csv",
        headers={"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name, safe='')}"},
    )


@router.get("/benches/{id}/agent-tokens")
def list_agent_tokens(work: Staff, id: int) -> list[TokenOut]:
    return views.tokens_of(work, work.get(Bench, id))


@router.post("/benches/{id}/agent-tokens", status_code=201)
def issue_agent_token(work: ManagerOrEngineer, id: int, form: TokenIn) -> IssuedToken:
    row, secret = tokens.issue_token(work, id, form.name)
    return IssuedToken(**dict(TokenOut.model_validate(row)), token=secret)


@router.post("/agent-tokens/{id}/revoke")
def revoke_agent_token(work: ManagerOrEngineer, id: int) -> TokenOut:
    return TokenOut.model_validate(tokens.revoke_token(work, id))


@router.post("/benches/{id}/live-channels", status_code=201)
def declare_live_channel(work: ManagerOrEngineer, id: int, form: ChannelIn) -> ChannelSettings:
    """A further channel, or the unit and alarm limits of one that has an instrument."""
    return ChannelSettings.model_validate(channels.declare_channel(work, id, form))


@router.put("/live-channels/{id}")
def update_live_channel(work: ManagerOrEngineer, id: int, form: ChannelEdit) -> ChannelSettings:
    return ChannelSettings.model_validate(channels.update_channel(work, id, form))


@router.delete("/live-channels/{id}", status_code=204)
def remove_live_channel(work: ManagerOrEngineer, id: int, version: int) -> None:
    """Only one that has no samples."""
    channels.remove_channel(work, id, version)
