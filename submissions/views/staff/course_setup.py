"""An instructor's pages for a course's settings and people."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from grader.messages import message
from submissions.forms.courses import CourseForm, MemberForm, NewMemberForm
from submissions.models import Course
from submissions.services import audit
from submissions.services.accounts import links
from submissions.services.courses import setup
from submissions.services.errors import Refused
from submissions.services.grades.gradebook import matching
from submissions.views.guards import INSTRUCTORS, STAFF, enter_course, form_page, posted, user_of

PEOPLE_A_PAGE = 100


@form_page
def new_course(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    if not (user.may_create_courses or user.is_superuser):
        raise PermissionDenied
    form = CourseForm(posted(request))
    if form.is_valid():
        return redirect(setup.create_course(form.cleaned_data, user))
    return render(request, "setup/course.html", {"form": form})


@form_page
def course_settings(request: HttpRequest, course_id: int) -> HttpResponse:
    access = enter_course(request, course_id, INSTRUCTORS)
    form = CourseForm(posted(request), initial=vars(access.course))
    if form.is_valid():
        setup.change_course(access.course, form.cleaned_data, access.member.user)
        messages.success(request, _("Saved."))
        return redirect(request.path)
    return render(request, "setup/course.html", {"access": access, "form": form})


@require_safe
def people(request: HttpRequest, course_id: int) -> HttpResponse:
    access = enter_course(request, course_id, STAFF)
    members = access.course.members.filter(matching(request.GET.get("search", ""))).select_related("user")
    members = members.order_by("-active", "role", "student_number", "user__name", "pk")
    page = Paginator(members, PEOPLE_A_PAGE).get_page(request.GET.get("page"))
    return render(request, "setup/people.html", {"access": access, "page": page})


@require_POST
def join_code(request: HttpRequest, course_id: int) -> HttpResponse:
    enter_course(request, course_id, INSTRUCTORS)
    code = setup.new_join_code() if request.POST.get("action") == "new" else ""
    Course.objects.filter(pk=course_id).update(join_code=code)
    return redirect("people", course_id)


@form_page
def new_member(request: HttpRequest, course_id: int) -> HttpResponse:
    access = enter_course(request, course_id, INSTRUCTORS)
    form = NewMemberForm(posted(request))
    if form.is_valid():
        try:
            return redirect("member", course_id, setup.add_member(access.course, **form.cleaned_data).pk)
        except Refused as reason:
            form.add_error(None, str(reason))
    return render(request, "setup/new_member.html", {"access": access, "form": form})


@form_page
def member(request: HttpRequest, course_id: int, member_id: int) -> HttpResponse:
    access = enter_course(request, course_id, INSTRUCTORS)
    member = get_object_or_404(access.course.members.select_related("user"), pk=member_id)
    wants_link = request.POST.get("action") == "link"
    form = MemberForm(None if wants_link else posted(request), initial=vars(member))
    if form.is_valid():
        try:
            setup.change_member(member, form.cleaned_data, access.member.user)
            messages.success(request, _("Saved."))
            return redirect("home") if member == access.member else redirect("people", course_id)
        except Refused as reason:
            form.add_error(None, str(reason))
    may_link = links.may_hand_out_link(access.member.user, member.user)
    context = {"access": access, "member": member, "form": form, "may_link": may_link}
    if wants_link and may_link:
        audit.record(access.course, access.member.user, message("site.link-made"), member=member)
        context["link"] = request.build_absolute_uri(links.password_link(member.user))
    return render(request, "setup/member.html", context)
